package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;

/**
 * The first datagram of a handshake. It can be replayed, so it carries no messages. Every version
 * keeps the kind, the version, the id and the checksum where they are.
 *
 * @param id the dialer's connection id
 * @param cookie from a {@link Notice.Reason#RETRY}, or empty
 */
record Hello(int version, long id, boolean keyed, byte[] cookie, byte[] handshake) {
  /** Fits the smallest datagram that a path must carry. */
  static final int MAX_BYTES = 512;

  byte[] encode() {
    WireWriter out = new WireWriter(MAX_BYTES);
    out.u8(Envelope.HELLO).u8(version).u64(id).u8(keyed ? 1 : 0);
    return Envelope.finish(out.varint(cookie.length).bytes(cookie).bytes(handshake));
  }

  static Hello decode(byte[] datagram, int length) throws MalformedException {
    WireReader in = Envelope.open(datagram, length);
    int version = in.u8();
    long id = in.u64();
    if (version != Envelope.VERSION) {
      return new Hello(version, id, false, new byte[0], new byte[0]);
    }
    boolean keyed = in.varintUpTo(1) == 1;
    byte[] cookie = in.bytes(in.varintUpTo(Notice.COOKIE_BYTES));
    return new Hello(version, id, keyed, cookie, in.bytes(in.remaining()));
  }
}
