package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.QUIESCENCE;

/** Checks guarantee 6, for what one node sends to one other. */
public final class QuiescenceMonitor {
  private static final long SECOND_NS = 1_000_000_000;
  private static final long NOT_YET = -1;

  private final Object subject;
  private long firstUnansweredNs = NOT_YET;
  private long lastProbeNs = NOT_YET;

  /** Starts to watch. The subject names the direction in a violation. */
  public QuiescenceMonitor(Object subject) {
    this.subject = subject;
  }

  /** The sender heard from the peer, or had another good reason to send again. */
  public void reset() {
    firstUnansweredNs = NOT_YET;
    lastProbeNs = NOT_YET;
  }

  /**
   * The sender sent a datagram.
   *
   * @param graceNs how long it may go unanswered before only probes are allowed
   */
  public void sent(long nowNs, byte[] datagram, long graceNs) {
    if (firstUnansweredNs == NOT_YET) {
      firstUnansweredNs = nowNs;
    }
    if (nowNs - firstUnansweredNs < graceNs) {
      return;
    }
    QUIESCENCE.require(
        !NumberedPayloads.appearIn(datagram), subject, "carries data to a silent peer");
    QUIESCENCE.require(
        lastProbeNs == NOT_YET || nowNs - lastProbeNs >= SECOND_NS,
        subject,
        "probes a silent peer more than once a second");
    lastProbeNs = nowNs;
  }
}
