package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.InetSocketAddress;

/** A proxy's sockets and clients for one protocol. Only the {@link ProxyEventLoop} touches it. */
interface Relay {
  /** Listens, and returns the bound address. */
  InetSocketAddress start(InetSocketAddress listen, UpstreamResolver upstream) throws IOException;

  /** Closes every socket, and drops what is held. Toxics stay. */
  void stop();

  /** Adds a toxic at the end of its direction, or changes the one of that name in its place. */
  void put(Toxic toxic);

  void remove(String toxic);

  int clients();
}
