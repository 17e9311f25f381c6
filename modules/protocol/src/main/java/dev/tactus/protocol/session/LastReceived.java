package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;

/**
 * The newest packet that a node has received from its peer. It tells the peer in the next
 * handshake, and a peer that does not remember that packet has been restored from a snapshot.
 *
 * @param incarnation that of the packet's sender
 * @param generation that of the packet's session
 * @param senderId the sender's connection id in that session
 * @param fingerprint the packet's last four bytes
 */
public record LastReceived(
    long incarnation, long generation, long senderId, long number, int fingerprint) {
  static final int MAX_BYTES = 4 * Long.BYTES + Integer.BYTES;

  byte[] encode() {
    WireWriter out = new WireWriter(MAX_BYTES).u64(incarnation).varint(generation).u64(senderId);
    return out.varint(number).u16(fingerprint >>> 16).u16(fingerprint & 0xffff).toArray();
  }

  static LastReceived read(WireReader in) throws MalformedException {
    return new LastReceived(
        in.u64(), in.varint(), in.u64(), in.varint(), in.u16() << 16 | in.u16());
  }
}
