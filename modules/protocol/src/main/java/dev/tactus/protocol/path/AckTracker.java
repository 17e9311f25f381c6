package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.RangeSet;

/** The peer's packets that have arrived, and when they must be acked. */
public final class AckTracker {
  /** Once an ack has been sent this often without a change, packets of data may leave it out. */
  private static final int ACK_REPEATS = 3;

  private final LinkEstimates link;
  private final LossEstimator loss;
  private final RangeSet packets = new RangeSet();
  private long largest = -1;
  private long largestArrivedNs;
  private long ackDueNs = Time.NEVER;
  private int timesSent;
  private boolean afterOutage;

  AckTracker(LinkEstimates link) {
    this.link = link;
    loss = link.lossIn();
  }

  public long largest() {
    return largest;
  }

  /**
   * Notes a packet. One that was not {@code accepted} gets no ack, so its frames are retransmitted.
   */
  public void onPacket(long nowNs, long number, boolean accepted) {
    if (number > largest) {
      long gap = number - largest - 1;
      boolean outage =
          afterOutage || (gap > 0 && link.isOutage(loss, gap, nowNs - largestArrivedNs));
      long missed = outage ? 0 : Math.min(gap, LossEstimator.MAX_BURST);
      afterOutage = false;
      for (long i = 0; i < missed; i++) {
        loss.observe(true);
      }
      loss.observe(false);
      largest = number;
    } else {
      loss.undoLoss();
    }
    if (accepted) {
      if (packets.nextPresent(number) == Long.MAX_VALUE) {
        largestArrivedNs = nowNs;
      }
      packets.add(number, number + 1);
      if (packets.rangeCount() > AckFrame.MAX_RANGES) {
        packets.removeBelow(packets.start(1));
      }
      timesSent = 0;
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
   * Writes an ack, unless the packet is for data and the ack has been sent often enough. Returns
   * the largest number acked, or -1.
   */
  long write(long nowNs, PacketBuilder packet, boolean forData) {
    boolean owed = ackDueNs != Time.NEVER;
    ackDueNs = Time.NEVER;
    if (packets.isEmpty() || (forData && timesSent >= ACK_REPEATS)) {
      return -1;
    }
    AckFrame ack = new AckFrame(packets, nowNs - largestArrivedNs);
    ack.write(packet.out(), packet.out().remaining() / 4);
    timesSent++;
    if (owed) {
      packet.markPurpose(Purpose.ACK);
    }
    return ack.largest();
  }

  /** The peer has had our ack up to this packet, so older ranges need no repeating. */
  void forgetBelow(long number) {
    packets.removeBelow(number);
  }
}
