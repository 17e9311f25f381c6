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
record Hello(int version, long id, Security security, byte[] cookie, byte[] handshake) {
  /** Fits the smallest datagram that a path must carry. */
  static final int MAX_BYTES = 512;

  /** The kinds of key that the dialer uses. The order is part of the wire format. */
  enum Security {
    NONE,
    CLUSTER_KEY,
    IDENTITY,
    BOTH;

    static Security of(boolean clusterKey, boolean identity) {
      return values()[(clusterKey ? 1 : 0) + (identity ? 2 : 0)];
    }

    boolean hasClusterKey() {
      return this == CLUSTER_KEY || this == BOTH;
    }

    boolean hasIdentity() {
      return this == IDENTITY || this == BOTH;
    }
  }

  byte[] encode() {
    WireWriter out = new WireWriter(MAX_BYTES);
    out.u8(Envelope.HELLO).u8(version).u64(id).u8(security.ordinal());
    return Envelope.finish(out.varint(cookie.length).bytes(cookie).bytes(handshake));
  }

  static Hello decode(byte[] datagram, int length) throws MalformedException {
    WireReader in = Envelope.open(datagram, length);
    int version = in.u8();
    long id = in.u64();
    if (version != Envelope.VERSION) {
      return new Hello(version, id, Security.NONE, new byte[0], new byte[0]);
    }
    Security security = Security.values()[in.varintUpTo(Security.BOTH.ordinal())];
    byte[] cookie = in.bytes(in.varintUpTo(Notice.COOKIE_BYTES));
    return new Hello(version, id, security, cookie, in.bytes(in.remaining()));
  }
}
