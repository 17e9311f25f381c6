package dev.tactus.protocol.api;

import java.net.InetSocketAddress;

/** Takes the datagrams that an endpoint sends. */
public interface Transmitter {
  /** Sends the first {@code length} bytes. The array is overwritten once this returns. */
  void transmit(InetSocketAddress to, byte[] datagram, int length);
}
