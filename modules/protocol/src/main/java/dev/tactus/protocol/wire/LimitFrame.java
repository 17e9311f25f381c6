package dev.tactus.protocol.wire;

/**
 * A stream's credit, which replaces that of earlier revisions even if it is lower.
 *
 * @param revision counts from 1; within one revision the greatest limit holds
 */
public record LimitFrame(long stream, long revision, long limit) {
  public void write(WireWriter out) {
    out.extension(FrameType.LIMIT, stream, revision, limit);
  }

  /** Reads what follows the frame's type. A later version may add fields. */
  public static LimitFrame read(WireReader in) throws MalformedException {
    WireReader body = in.extension();
    return new LimitFrame(body.varint(), body.varint(), body.varint());
  }
}
