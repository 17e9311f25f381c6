package dev.tactus.protocol.wire;

/**
 * A packet's place among those of all paths of its session. It precedes each frame of which the
 * latest holds. Without one, a packet's place is its number.
 */
public record OrderFrame(long order) {
  public static final int MAX_BYTES = 2 + Long.BYTES;

  public void write(WireWriter out) {
    out.u8(FrameType.ORDER).varint(WireWriter.sizeOf(order)).varint(order);
  }

  /** Reads what follows the frame's type. A later version may add fields. */
  public static OrderFrame read(WireReader in) throws MalformedException {
    return new OrderFrame(in.extension().varint());
  }
}
