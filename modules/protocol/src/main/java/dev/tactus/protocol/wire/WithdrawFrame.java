package dev.tactus.protocol.wire;

/** Asks the receiver of a stream to drop a message, unless the application has taken it. */
public record WithdrawFrame(long stream, long sequence) {
  /** Reads what follows the type. Bytes after the known fields are ignored. */
  public static WithdrawFrame read(WireReader frame) throws MalformedException {
    WireReader in = frame.extension();
    return new WithdrawFrame(in.varint(), in.varint());
  }

  public void write(WireWriter out) {
    out.u8(FrameType.WITHDRAW).varint(WireWriter.sizeOf(stream) + WireWriter.sizeOf(sequence));
    out.varint(stream).varint(sequence);
  }
}
