package dev.tactus.protocol.wire;

import java.util.ArrayList;
import java.util.List;

/**
 * Repair symbols of one length, for one window.
 *
 * @param firstKey the first symbol's key; each further one has the next
 * @param window the numbers of the earlier packets whose source symbols they cover, rising
 */
public record RepairFrame(int firstKey, long[] window, List<byte[]> symbols) {
  public static final int MAX_SYMBOLS = 16;

  /** The most that the frame adds to its symbols. */
  public static final int MAX_HEADER_BYTES = 6 + PacketSet.MAX_BYTES;

  /** The most that it adds in a packet of this number, for a window that starts at another. */
  public static int headerBytes(long packetNumber, long oldest) {
    return MAX_HEADER_BYTES - PacketSet.MAX_BYTES + PacketSet.size(packetNumber, oldest);
  }

  public void write(WireWriter out, long packetNumber) {
    int length = symbols.size() * symbols.get(0).length;
    out.u8(FrameType.REPAIR).varint(2L + PacketSet.size(packetNumber, window[0]) + length);
    PacketSet.write(out.u8(firstKey).u8(symbols.size()), packetNumber, window);
    symbols.forEach(out::bytes);
  }

  /** Reads what follows the frame's type. */
  public static RepairFrame read(WireReader in, long packetNumber) throws MalformedException {
    WireReader body = in.extension();
    int firstKey = body.u8();
    int count = body.varintUpTo(MAX_SYMBOLS);
    long[] window = PacketSet.read(body, packetNumber);
    if (count == 0 || body.remaining() % count != 0) {
      throw new MalformedException(body.remaining() + " bytes for " + count + " repair symbols");
    }
    int length = body.remaining() / count;
    List<byte[]> symbols = new ArrayList<>(count);
    while (symbols.size() < count) {
      symbols.add(body.bytes(length));
    }
    return new RepairFrame(firstKey, window, symbols);
  }
}
