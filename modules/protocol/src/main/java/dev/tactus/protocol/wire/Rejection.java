package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Names;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;

/** Why the receiver did not confirm a message. */
public record Rejection(boolean expired, String reason) {
  public static final int MAX_REASON_BYTES = 200;
  public static final Rejection EXPIRED = new Rejection(true, "");

  /** The application's reason, cut between two characters to fit a frame. */
  public static Rejection because(String reason) {
    ByteBuffer fitting = ByteBuffer.allocate(MAX_REASON_BYTES);
    CharBuffer chars = CharBuffer.wrap(reason);
    StandardCharsets.UTF_8.newEncoder().encode(chars, fitting, true);
    return new Rejection(false, reason.substring(0, chars.position()));
  }

  public void write(WireWriter out) {
    out.u8(expired ? 1 : 0).text(reason);
  }

  public static Rejection read(WireReader in) throws MalformedException {
    return new Rejection(in.u8() == 1, Names.printable(in.text(MAX_REASON_BYTES)));
  }

  /** An expired message may still have reached an earlier process, or an earlier lease. */
  public Failure toFailure() {
    return expired
        ? new Failure(Failure.Cause.EXPIRED, true, "the deadline passed at the receiver")
        : new Failure(Failure.Cause.REJECTED, true, reason);
  }
}
