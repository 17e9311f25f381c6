package dev.tactus.protocol.budget;

import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.ReliableFrame;
import dev.tactus.protocol.wire.BudgetFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import org.jspecify.annotations.Nullable;

/**
 * The BUDGET frames of one session. A new heartbeat period is told reliably. The peer counts the
 * session's traffic itself, so beyond that it needs news only while we are ahead of the pace, of
 * what our other peers spend. That news rides on packets that leave anyway.
 */
public final class BudgetExchange {
  /** Follows the name of a peer that cannot be told of our budget. */
  public static final String ADVICE =
      " is of an older release, which cannot be told of the budget, so its heartbeats, probes and"
          + " messages may use it up: upgrade it, or give it a much longer detection time";

  private final int frameType;
  private final PeerBudget budget;

  /** Absent if we have no budget, or the peer could not read of it. */
  private final @Nullable ReliableFrame frame;

  private long toldHeartbeatNs = -1;
  private long toldAtBytes;
  private long readInPacket = -1;

  /** Starts a session with a peer that has stated this budget in its greeting, or none. */
  public BudgetExchange(
      long nowNs, PeerBudget budget, boolean peerReadsBudgets, @Nullable BudgetFrame stated) {
    this(FrameType.BUDGET, budget, peerReadsBudgets);
    budget.onTold(nowNs, peerReadsBudgets ? stated : null);
  }

  private BudgetExchange(int frameType, PeerBudget budget, boolean peerReads) {
    this.frameType = frameType;
    this.budget = budget;
    budget.peerKnows = peerReads;
    frame = budget.own != null && peerReads ? new ReliableFrame(frameType) : null;
  }

  /** Does the same on one path, for the budgets of the links at its ends. */
  public static BudgetExchange ofLink(PeerBudget budget, boolean peerReads) {
    return new BudgetExchange(FrameType.LINK_BUDGET, budget, peerReads);
  }

  /** Whether we have a budget that the peer cannot be told of. */
  public boolean isIgnored() {
    return budget.own != null && frame == null;
  }

  /** Reads a frame if its type is this layer's, and returns whether it is. */
  public boolean readFrame(long nowNs, long packetNumber, int type, WireReader in)
      throws MalformedException {
    if (type != frameType) {
      return false;
    }
    BudgetFrame read = BudgetFrame.read(in.extension());
    if (packetNumber > readInPacket) {
      readInPacket = packetNumber;
      budget.onTold(nowNs, read);
    }
    return true;
  }

  public void onTime(long nowNs) {
    BudgetAccount own = budget.own;
    if (own != null && frame != null && own.minHeartbeatNs() != toldHeartbeatNs) {
      toldHeartbeatNs = own.minHeartbeatNs();
      toldAtBytes = own.totalBytes;
      frame.set(own.statement(nowNs).numbers());
    }
  }

  public boolean isDue() {
    return frame != null && frame.isDue();
  }

  public void write(PacketBuilder packet) {
    BudgetAccount own = budget.own;
    if (own == null || frame == null) {
      return;
    }
    frame.write(packet);
    if (own.totalBytes - toldAtBytes >= own.price.bytesBetweenNews()
        && own.price.steps(packet.sentNs()) >= 1
        && packet.beginOrderedFrame()) {
      toldAtBytes = own.totalBytes;
      own.statement(packet.sentNs()).write(packet.out(), frameType);
    }
  }
}
