package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Names;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;

/** Why the receiver did not confirm a message. */
public record Rejection(Kind kind, String reason) {
  public static final int MAX_REASON_BYTES = 200;
  public static final Rejection EXPIRED = new Rejection(Kind.EXPIRED, "");
  public static final Rejection WITHDRAWN = new Rejection(Kind.WITHDRAWN, "");

  /** The ordinal is the code on the wire. */
  public enum Kind {
    REFUSED,
    EXPIRED,
    WITHDRAWN
  }

  /** The application's reason, cut between two characters to fit a frame. */
  public static Rejection because(String reason) {
    ByteBuffer fitting = ByteBuffer.allocate(MAX_REASON_BYTES);
    CharBuffer chars = CharBuffer.wrap(reason);
    StandardCharsets.UTF_8.newEncoder().encode(chars, fitting, true);
    return new Rejection(Kind.REFUSED, reason.substring(0, chars.position()));
  }

  public void write(WireWriter out) {
    out.u8(kind.ordinal()).text(reason);
  }

  public static Rejection read(WireReader in) throws MalformedException {
    int code = in.u8();
    Kind kind = code < Kind.values().length ? Kind.values()[code] : Kind.REFUSED;
    return new Rejection(kind, Names.printable(in.text(MAX_REASON_BYTES)));
  }

  /** A message that was dropped may still have reached an earlier process, or an earlier lease. */
  public Failure toFailure() {
    return switch (kind) {
      case REFUSED -> new Failure(Failure.Cause.REJECTED, true, reason);
      case EXPIRED ->
          new Failure(Failure.Cause.EXPIRED, true, "the deadline passed at the receiver");
      case WITHDRAWN -> new Failure(Failure.Cause.REPLACED, true, Failure.REPLACED_DETAIL);
    };
  }
}
