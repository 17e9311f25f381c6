package dev.tactus.protocol.wire;

/**
 * Says that the frames just before it are a source symbol, whose id is the packet's number.
 *
 * @param length the bytes of those frames
 * @param reach how many packet numbers before this one a later repair may still cover
 */
public record SourceFrame(int length, int reach) {
  public static final int MAX_BYTES = 6;

  public void write(WireWriter out) {
    out.u8(FrameType.SOURCE).varint(WireWriter.sizeOf(length) + 1).varint(length).u8(reach);
  }

  /** Reads what follows the frame's type. A later version may add fields. */
  public static SourceFrame read(WireReader in) throws MalformedException {
    WireReader body = in.extension();
    return new SourceFrame(body.varintUpTo(0xffff), body.u8());
  }
}
