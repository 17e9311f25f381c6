package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Time;

/**
 * What starts a frame of whole messages or of a fragment.
 *
 * @param position where the first message starts in its stream
 * @param sequence the first message's sequence
 * @param floor the sender's lowest unconfirmed sequence
 * @param remainingNs the time left until the deadline, or {@link Time#NEVER}
 * @param hasMetadata whether a METADATA frame comes before the frame
 */
public record MessageHeader(
    long position,
    long sequence,
    long floor,
    boolean possiblySeen,
    long remainingNs,
    boolean hasMetadata) {
  private static final int POSSIBLY_SEEN = 1;
  private static final int HAS_DEADLINE = 2;
  private static final int FLAG_BITS = 2;

  /** A century, which is as good as never and far from overflow. */
  private static final long MAX_US = 100L * 365 * 24 * 3600 * 1_000_000;

  public int size() {
    int deadline = remainingNs == Time.NEVER ? 0 : WireWriter.sizeOf(remainingUs());
    return WireWriter.sizeOf(position)
        + WireWriter.sizeOf(sequence)
        + WireWriter.sizeOf(floorAndFlags())
        + deadline;
  }

  public void write(WireWriter out) {
    out.varint(position).varint(sequence).varint(floorAndFlags());
    if (remainingNs != Time.NEVER) {
      out.varint(remainingUs());
    }
  }

  public static MessageHeader read(WireReader in, boolean hasMetadata) throws MalformedException {
    long position = in.varint();
    long sequence = in.varint();
    long packed = in.varint();
    long floor = sequence - (packed >> FLAG_BITS);
    if (floor < 0) {
      throw new MalformedException("a negative floor");
    }
    long remainingNs =
        (packed & HAS_DEADLINE) == 0
            ? Time.NEVER
            : Math.min(in.varint(), MAX_US) * Time.MICROSECOND;
    return new MessageHeader(
        position, sequence, floor, (packed & POSSIBLY_SEEN) != 0, remainingNs, hasMetadata);
  }

  /** The header as it would have been written so much later. */
  public MessageHeader after(long ageNs) {
    return ageNs == 0 || remainingNs == Time.NEVER
        ? this
        : new MessageHeader(
            position, sequence, floor, possiblySeen, remainingNs - ageNs, hasMetadata);
  }

  public long deadlineNs(long nowNs) {
    return remainingNs == Time.NEVER ? Time.NEVER : nowNs + remainingNs;
  }

  private long floorAndFlags() {
    return (sequence - floor) << FLAG_BITS
        | (possiblySeen ? POSSIBLY_SEEN : 0)
        | (remainingNs == Time.NEVER ? 0 : HAS_DEADLINE);
  }

  private long remainingUs() {
    return Math.min(MAX_US, Math.max(0, remainingNs) / Time.MICROSECOND + 1);
  }
}
