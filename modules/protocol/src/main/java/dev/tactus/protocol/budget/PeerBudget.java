package dev.tactus.protocol.budget;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.BudgetFrame;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The budgets that pay for the traffic with one peer: this node's own, and the one that the peer
 * has told of. Either may be missing, and the stricter one decides. It outlives sessions.
 *
 * <p>A path has one too, for the budgets of the links at its ends.
 */
public final class PeerBudget {
  /** No copy saves more waiting than this many probe timeouts for each bare datagram. */
  private static final double MAX_PRICE_TIMEOUTS = 2;

  private static final int BARE_DATAGRAM_BYTES = 60;

  /** Probes this many heartbeat periods apart cost what the heartbeats would. */
  private static final int PROBE_HEARTBEATS = 3;

  /**
   * Probes for waiting messages are faster than that until the price has risen by so many steps.
   */
  private static final double FAST_PROBE_STEPS = 4;

  /**
   * The peer's figure lacks what is still on its way, so it lowers ours by this share of the bytes
   * between two frames at most. That is enough to correct our guesses at the size of lost packets.
   */
  private static final double MAX_CORRECTION = 0.125;

  /** A peer's pings and retransmissions before it suspects us, roughly. */
  static final int UNSEEN_BYTES = 4000;

  /** No more lost packets are counted at once. */
  private static final int MAX_COUNTED_GAP = 256;

  final @Nullable BudgetAccount own;

  /** Our estimate of the peer's budget. */
  private @Nullable BudgetPrice told;

  /** Whether the peer of the latest session reads BUDGET frames. */
  boolean peerKnows;

  /** That of the path on which budgets let the most pass, if even that has any. */
  private @Nullable PeerBudget link;

  private boolean active;
  private int lastLength;

  public PeerBudget(@Nullable BudgetAccount own) {
    this.own = own;
  }

  /** Whether there is any budget. */
  public boolean exists() {
    return own != null || told != null || link != null;
  }

  /** Returns what takes its place on a path that now leaves through a link with this account. */
  public PeerBudget withOwn(@Nullable BudgetAccount account) {
    PeerBudget next = new PeerBudget(account);
    next.told = told;
    setActive(false);
    next.setActive(true);
    return next;
  }

  /**
   * Has a path's budgets hold back messages and heartbeats as these do, and returns whether that is
   * a change. The path counts what it spends itself.
   */
  public boolean followLink(@Nullable PeerBudget ofPath) {
    PeerBudget former = link;
    link = ofPath != null && ofPath.exists() ? ofPath : null;
    return !Objects.equals(former, link);
  }

  /** Says whether the peer is listed or has a session, and so takes a share for heartbeats. */
  public void setActive(boolean isActive) {
    if (own != null && active != isActive) {
      own.peers += isActive ? 1 : -1;
    }
    active = isActive;
  }

  /** The peer is suspected. What it sent into the same silence is billed, and never arrives. */
  public void onSilence(long nowNs) {
    if (own != null) {
      own.spend(nowNs, UNSEEN_BYTES);
    }
  }

  /**
   * Counts a packet that has come after a gap of so many. Those are taken to be as large as the
   * larger of their neighbours. A packet that fills a gap, after -1 others, is counted already.
   */
  public void onPacket(long nowNs, InetSocketAddress from, int length, long skipped) {
    if (exists() && skipped >= 0) {
      spend(nowNs, from, length, 1);
      spend(nowNs, from, Math.max(length, lastLength), Math.min(skipped, MAX_COUNTED_GAP));
      lastLength = length;
    }
  }

  /** Counts so many datagrams of this length, in either direction. */
  public void spend(long nowNs, InetSocketAddress peer, int length, long datagrams) {
    if (own != null) {
      own.spend(nowNs, datagrams * BudgetAccount.ipBytes(peer, length));
    }
    if (told != null) {
      told.spend(nowNs, datagrams * BudgetAccount.ipBytes(peer, length));
    }
  }

  /** The shortest heartbeat period that both budgets pay for, or 0. */
  public long minHeartbeatNs() {
    return Math.max(
        Math.max(own == null ? 0 : own.minHeartbeatNs(), link == null ? 0 : link.minHeartbeatNs()),
        told == null ? 0 : told.terms.heartbeatNs());
  }

  /** The shortest period of probes toward a silent peer, or 0. */
  public long minProbePeriodNs(long nowNs, boolean messagesWait) {
    double steps = Math.max(steps(nowNs, own == null ? null : own.price), steps(nowNs, told));
    double share = messagesWait ? Math.min(1, steps / FAST_PROBE_STEPS) : 1;
    return Math.max(
        (long) (share * PROBE_HEARTBEATS * minHeartbeatNs()),
        link == null ? 0 : link.minProbePeriodNs(nowNs, messagesWait));
  }

  /** What the budgets add to the price of a byte, in the unit of these prices. */
  public double perByte(long nowNs, Prices prices) {
    return Math.max(
        Math.max(
            own == null ? 0 : own.price.perByte(nowNs, prices),
            told == null ? 0 : told.perByte(nowNs, prices)),
        link == null ? 0 : link.perByte(nowNs, prices));
  }

  /**
   * The same price for a plan, in milliseconds of waiting. It stops where no redundancy pays any
   * more: beyond that, it is for cheap channels to wait, and not for dear ones to be batched.
   */
  public double scarcity(long nowNs, Prices prices, long probeTimeoutNs) {
    double perByte = perByte(nowNs, prices);
    double most = MAX_PRICE_TIMEOUTS * Time.toMs(probeTimeoutNs) / BARE_DATAGRAM_BYTES;
    return perByte == 0 ? 0 : Math.min(most, perByte / prices.perWaitMs());
  }

  /** When a message of this size, at these prices, may begin. */
  public long startDueNs(Prices prices, long messageBytes) {
    return latest(price -> price.startDueNs(prices, messageBytes));
  }

  /** When messages at these prices that have begun may go on. */
  public long finishDueNs(Prices prices) {
    return latest(price -> price.finishDueNs(prices));
  }

  /** When messages or redundancy may leave, whatever their prices. */
  public long dataDueNs() {
    return latest(BudgetPrice::dataDueNs);
  }

  /** Until when our own budget lets nothing leave. */
  public long silentUntilNs() {
    return own == null ? Time.LONG_AGO : own.price.silentUntilNs(peerKnows);
  }

  /** The largest message that can cross before its session ends. */
  public long largestMessage(Prices prices) {
    return Math.min(
        own == null ? Long.MAX_VALUE : own.price.largestMessage(prices),
        told == null ? Long.MAX_VALUE : told.largestMessage(prices));
  }

  /** Whether the peer's budget is clearly further ahead of its pace than ours. */
  public boolean isPeersStricter(long nowNs) {
    if (link != null && own == null && told == null) {
      return link.isPeersStricter(nowNs);
    }
    return own == null || steps(nowNs, told) > own.price.steps(nowNs) + 1;
  }

  void onTold(long nowNs, @Nullable BudgetFrame frame) {
    if (frame == null) {
      told = null;
      return;
    }
    double counted =
        told == null ? 0 : told.aheadBytes(nowNs) - MAX_CORRECTION * told.bytesBetweenNews();
    told = new BudgetPrice(frame.terms());
    told.setAhead(nowNs, Math.max((double) frame.aheadBytes(), counted));
  }

  private static double steps(long nowNs, @Nullable BudgetPrice price) {
    return price == null ? 0 : price.steps(nowNs);
  }

  private long latest(ToLongFunction<BudgetPrice> time) {
    return Math.max(
        Math.max(
            own == null ? Time.LONG_AGO : time.applyAsLong(own.price),
            told == null ? Time.LONG_AGO : time.applyAsLong(told)),
        link == null ? Time.LONG_AGO : link.latest(time));
  }
}
