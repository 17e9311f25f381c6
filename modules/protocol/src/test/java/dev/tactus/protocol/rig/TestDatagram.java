package dev.tactus.protocol.rig;

import java.net.InetSocketAddress;

/** A datagram as it was sent. */
public record TestDatagram(
    long sentNs, InetSocketAddress from, InetSocketAddress to, byte[] bytes) {
  public int kind() {
    return bytes[0] & 0xff;
  }
}
