package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Time;

/**
 * When its packet left, by a clock of the sender's that wraps. A deadline is sent as the time that
 * remains, so a message that repair recovers later needs it to know its age.
 */
public record ClockFrame(int microseconds) {
  public static final int MAX_BYTES = 6;

  private static final int WRAP = 1 << 28;

  public static ClockFrame at(long nowNs) {
    return new ClockFrame(Math.floorMod(nowNs / Time.MICROSECOND, WRAP));
  }

  /** How long after the other this one left, or 0 if it left first. */
  public long nanosAfter(ClockFrame other) {
    int difference = Math.floorMod(microseconds - other.microseconds, WRAP);
    return difference < WRAP / 2 ? difference * Time.MICROSECOND : 0;
  }

  public void write(WireWriter out) {
    out.u8(FrameType.CLOCK).varint(WireWriter.sizeOf(microseconds)).varint(microseconds);
  }

  /** Reads what follows the frame's type. */
  public static ClockFrame read(WireReader in) throws MalformedException {
    return new ClockFrame(in.extension().varintUpTo(WRAP - 1));
  }
}
