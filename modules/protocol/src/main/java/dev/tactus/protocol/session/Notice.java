package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;

/**
 * An answer without a session. Anyone on the path can forge one, so it is only ever a hint.
 *
 * @param id the connection id in the datagram that it answers
 */
public record Notice(Reason reason, long id, byte[] cookie) {
  static final int COOKIE_BYTES = 16;

  /** The order is part of the wire format. */
  public enum Reason {
    UNKNOWN_CONNECTION,
    /** Say hello again, with this cookie. */
    RETRY,
    OTHER_VERSION,
    WRONG_KEY,
    WRONG_NAME,
    /** The node is at its limit of peers, and can forget none. */
    FULL,
    /** A newer node that is live has the dialer's name. */
    NAME_IN_USE,
    /** The dialer's identity is not trusted under its name. */
    UNTRUSTED
  }

  public Notice(Reason reason, long id) {
    this(reason, id, new byte[0]);
  }

  public byte[] encode() {
    WireWriter out = new WireWriter(32);
    return Envelope.finish(out.u8(Envelope.NOTICE).u8(reason.ordinal()).u64(id).bytes(cookie));
  }

  public static Notice decode(byte[] datagram, int length) throws MalformedException {
    WireReader in = Envelope.open(datagram, length);
    Reason reason = Reason.values()[in.varintUpTo(Reason.values().length - 1)];
    return new Notice(reason, in.u64(), in.bytes(reason == Reason.RETRY ? COOKIE_BYTES : 0));
  }
}
