package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.RetryPolicy;

/** Asks the receiver of a stream to retry a handler that throws, since the sender has a store. */
public record RetryFrame(long stream, RetryPolicy policy) {
  /** Its type and length, and three numbers. */
  public static final int MAX_BYTES = 2 + 3 * Long.BYTES;

  /** Reads what follows the type. Bytes after the known fields are ignored. */
  public static RetryFrame read(WireReader frame) throws MalformedException {
    WireReader in = frame.extension();
    long stream = in.varint();
    int attempts = in.varintUpTo(Integer.MAX_VALUE);
    long pauseUs = Math.min(in.varint(), RetryPolicy.LONGEST_FIRST_PAUSE_NS / 1000);
    return new RetryFrame(stream, new RetryPolicy(attempts, pauseUs * 1000));
  }

  public void write(WireWriter out) {
    out.extension(FrameType.RETRY, stream, policy.attempts(), policy.firstPauseNs() / 1000);
  }
}
