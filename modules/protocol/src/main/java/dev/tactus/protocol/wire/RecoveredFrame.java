package dev.tactus.protocol.wire;

/**
 * Tells the sender which packets' source symbols were recovered, although the packets did not come.
 *
 * @param by the packet whose arrival recovered them, or the one after the last if that is later
 * @param packets their numbers, rising
 */
public record RecoveredFrame(long by, long[] packets) {
  public static final int MAX_BYTES = 2 + Long.BYTES + PacketSet.MAX_BYTES;

  public void write(WireWriter out) {
    out.u8(FrameType.RECOVERED)
        .varint((long) WireWriter.sizeOf(by) + PacketSet.size(by, packets[0]));
    PacketSet.write(out.varint(by), by, packets);
  }

  /** Reads what follows the frame's type. A later version may add fields. */
  public static RecoveredFrame read(WireReader in) throws MalformedException {
    WireReader body = in.extension();
    long by = body.varint();
    return new RecoveredFrame(by, PacketSet.read(body, by));
  }
}
