package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.RepairParameters;
import dev.tactus.protocol.cost.SendPlan;
import dev.tactus.protocol.wire.AckDelay;

/**
 * Source packets that follow each other, and the repair that is to follow them. Where several plans
 * have a share in it, it gets the most that any of them asks for, at the earliest time.
 */
final class SourceBlock {
  final long index;

  int window = 1;
  int piggybacked;
  long spacingNs;
  int ackDelay = AckDelay.NONE;

  /** When its repair should follow, even if no more sources come. */
  long dueNs = Time.NEVER;

  private int sources;
  private int resends;
  private int bytes;

  /** The repair packets that its new messages need. */
  private double ofFirstSends;

  /** The same for its retransmissions. */
  private double ofResends;

  SourceBlock(long index) {
    this.index = index;
  }

  boolean isEmpty() {
    return sources == 0;
  }

  /** Whether the windows of its repair could not hold another source of this size. */
  boolean isFull(int datagramSize) {
    return sources >= RepairParameters.MAX_BLOCK_PACKETS
        || bytes + datagramSize > RepairParameters.MAX_BLOCK_BYTES;
  }

  void add(int symbolBytes, boolean resend, int itsAckDelay) {
    sources++;
    resends += resend ? 1 : 0;
    bytes += symbolBytes;
    ackDelay = itsAckDelay;
  }

  /** Follows the plan of a range in the source that was added last. */
  void follow(long nowNs, SendPlan plan, boolean resend) {
    RepairParameters repair = plan.parameters().repair();
    SendPlan.Block block = plan.block();
    window = Math.max(window, repair.window());
    piggybacked = Math.max(piggybacked, repair.piggybacked());
    spacingNs = Math.max(spacingNs, Time.fromMs(repair.spacingMs()));
    if (resend && repair.resendPackets() > 0) {
      ofResends = Math.max(ofResends, scale(repair.resendPackets(), resends));
      dueNs = Math.min(dueNs, nowNs);
    } else if (!resend && repair.packets() > 0) {
      double size = (double) (sources - resends) / block.packets();
      ofFirstSends = Math.max(ofFirstSends, scale(repair.packets(), size));
      dueNs = Math.min(dueNs, size >= 1 ? nowNs : nowNs + block.holdNs());
    }
  }

  int repairPackets() {
    double packets = Math.max(ofFirstSends, ofResends);
    return packets == 0 ? 0 : (int) Math.max(1, Math.round(packets));
  }

  long firstCovered() {
    return index - window + 1;
  }

  /**
   * Returns the repair for a block of so many times the planned size. For the same chance of
   * failure, a block alone needs about the square root of that factor, and a long window needs all
   * of it. So a smaller block gets the first, and a larger one a mean of the two.
   */
  private static double scale(int plannedPackets, double size) {
    return plannedPackets * StrictMath.pow(size, size < 1 ? 0.5 : 0.75);
  }
}
