package dev.tactus.protocol.api;

import java.net.InetSocketAddress;

/** Takes the datagrams that an endpoint sends. */
public interface Transmitter {
  /** Sends the first {@code length} bytes. The array is overwritten once this returns. */
  void transmit(InetSocketAddress to, byte[] datagram, int length);

  /** Returns what sends through this link. A driver that has set no links needs no other. */
  default Transmitter via(int link) {
    return this;
  }
}
