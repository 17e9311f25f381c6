package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.RangeSet;

/** The peer's packets that have arrived, and when they must be acked. */
public final class AckTracker {
  /** Once so many packets have told the latest news, packets of data may leave it out. */
  private static final int TELLINGS = 3;

  private final LinkEstimates link;
  private final LossEstimator loss;
  private final RangeSet packets = new RangeSet();
  private long largest = -1;
  private long largestArrivedNs;
  private long ackDueNs = Time.NEVER;
  private int tellings;
  private boolean afterOutage;

  AckTracker(LinkEstimates link) {
    this.link = link;
    loss = link.lossIn();
  }

  public long largest() {
    return largest;
  }

  /** Notes a packet. One that was not {@code accepted} gets no ack, so its cargo comes again. */
  public void note(long nowNs, long number, boolean accepted) {
    if (number > largest) {
      long gap = number - largest - 1;
      boolean outage =
          afterOutage || (gap > 0 && link.isOutage(loss, gap, nowNs - largestArrivedNs));
      long missed = outage ? 0 : Math.min(gap, LossEstimator.LONGEST_BURST);
      afterOutage = false;
      for (long i = 0; i < missed; i++) {
        loss.observe(true);
      }
      loss.observe(false);
      largest = number;
    } else {
      loss.pardon();
    }
    if (accepted) {
      if (packets.nextPresent(number) == Long.MAX_VALUE) {
        largestArrivedNs = nowNs;
      }
      packets.add(number, number + 1);
      if (packets.rangeCount() > AckFrame.MAX_RANGES) {
        packets.removeBelow(packets.start(1));
      }
      tellings = 0;
    }
  }

  /** The next gap is an outage, and says nothing of the rate of loss. */
  void expectGap() {
    afterOutage = true;
  }

  public void ackBy(long dueNs) {
    ackDueNs = Math.min(ackDueNs, dueNs);
  }

  public long ackDueNs() {
    return ackDueNs;
  }

  /**
   * Writes an ack, unless the packet is for data and the ack is old news. Returns what it acked.
   */
  long write(long nowNs, PacketBuilder draft, boolean forData) {
    boolean owed = ackDueNs != Time.NEVER;
    ackDueNs = Time.NEVER;
    if (packets.isEmpty() || (forData && tellings >= TELLINGS)) {
      return -1;
    }
    AckFrame ack = new AckFrame(packets, nowNs - largestArrivedNs);
    ack.write(draft.out(), draft.out().room() / 4);
    tellings++;
    if (owed) {
      draft.serve(Purpose.ACK);
    }
    return ack.largest();
  }

  /** The peer has had our ack up to this packet, so older ranges need no repeating. */
  void forgetBelow(long number) {
    packets.removeBelow(number);
  }
}
