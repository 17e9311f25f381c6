package dev.tactus.internal.io;

import dev.tactus.protocol.api.Transmitter;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Executor;

/** Carries a node's datagrams, by link and address. Once bound, it is for the I/O thread alone. */
public interface Transport extends Transmitter {
  /** Takes what a transport reads. */
  interface Reader {
    /** Takes one datagram, in an array that the next one overwrites. */
    void read(long nowNs, int link, InetSocketAddress from, byte[] datagram, int length);

    void readComplete();

    /** A named link can send again, or no longer can. At first all count as up. */
    default void onLinkChanged(int link, boolean up) {}
  }

  /** Starts to read. Slow work runs on the given executor. */
  void start(Reader reader, Executor background);

  /** Notes that a peer is listed at this address, until {@link #unlist}. */
  void list(InetSocketAddress address);

  void unlist(InetSocketAddress address);

  boolean isListed(InetSocketAddress address);

  /** Called before the silent peer at these addresses is probed. */
  void onProbe(List<InetSocketAddress> addresses);

  /** Called when the datagram that is being read has brought up the peer at these addresses. */
  void onUp(List<InetSocketAddress> addresses);

  /** Called instead when that datagram came through another transport. */
  void endProbes(List<InetSocketAddress> addresses);

  /** Sets the time, for what is sent next. */
  void advanceTo(long nowNs);

  void flush();

  void close();
}
