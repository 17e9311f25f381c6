package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Time;

/**
 * The packets that arrived, as in RFC 9002.
 *
 * @param delayNs how long ago the largest of them arrived
 */
public record AckFrame(RangeSet packets, long delayNs) {
  public static final int MAX_RANGES = 64;

  private static final int RANGE_BYTES = 16;

  public long largest() {
    return packets.end(packets.rangeCount() - 1) - 1;
  }

  /** Writes the newest ranges that fit into about so many bytes, and at least one. */
  public void write(WireWriter out, int budget) {
    int stop = out.position() + budget - RANGE_BYTES;
    int range = packets.rangeCount() - 1;
    out.u8(FrameType.ACK).varint(largest()).varint(delayNs / Time.MICROSECOND);
    int countAt = out.position();
    out.u8(0).varint(packets.end(range) - packets.start(range) - 1);
    int further = 0;
    for (; range > 0 && further < MAX_RANGES - 1 && out.position() < stop; range--, further++) {
      out.varint(packets.start(range) - packets.end(range - 1) - 1);
      out.varint(packets.end(range - 1) - packets.start(range - 1) - 1);
    }
    out.array()[countAt] = (byte) further;
  }

  /** Reads what follows the frame's type. */
  public static AckFrame read(WireReader in) throws MalformedException {
    long end = in.varint() + 1;
    long delayNs = Math.min(in.varint(), Integer.MAX_VALUE) * Time.MICROSECOND;
    int further = in.varintUpTo(MAX_RANGES - 1);
    RangeSet packets = new RangeSet();
    for (int range = 0; range <= further; range++) {
      if (range > 0) {
        end -= in.varint() + 1;
      }
      long start = end - in.varint() - 1;
      if (start < 0) {
        throw new MalformedException("an ack of a negative packet number");
      }
      packets.add(start, end);
      end = start;
    }
    return new AckFrame(packets, delayNs);
  }
}
