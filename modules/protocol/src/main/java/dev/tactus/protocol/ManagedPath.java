package dev.tactus.protocol;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.sr.send.ScheduledPath;

/** One path of a session that may have several: whether it is fit for use, and when to ping it. */
final class ManagedPath {
  /** A path that is new or has just gone silent gets so many pings, whatever they cost. */
  private static final int QUICK_PINGS = 3;

  private static final long MIN_PING_PERIOD_NS = 50 * Time.MILLISECOND;
  private static final long MAX_PING_PERIOD_NS = 3600 * Time.SECOND;

  /** A path has failed once its ack is overdue by this long, and by so many probe timeouts. */
  private static final long FAILURE_NS = Time.SECOND;

  private static final int FAILURE_TIMEOUTS = 3;

  /** After so many times that, it starts afresh. */
  private static final int RESTART_FAILURES = 4;

  /** Pings on a link with a budget are so many of its heartbeat periods apart. */
  private static final int BUDGET_PERIODS = 2;

  final SessionPath path;
  final ScheduledPath scheduled;
  final PathAccount account;

  /** The link and address that it was opened for. The peer may since have answered from another. */
  PathAddress target;

  /** Whether we have opened it, and so choose its target. */
  final boolean own;

  private boolean answered;
  private boolean wanted = true;
  private long silenceNs;
  private long largestAcked;
  private long ackedNs;
  private long pingedNs = Time.LONG_AGO;
  private long longestGapNs = Time.NEVER;
  private int quickPings;

  ManagedPath(long nowNs, Peer peer, SessionPath path, boolean own, boolean peerReads) {
    this.path = path;
    this.own = own;
    target = path.validator.address();
    scheduled = new ScheduledPath(path.sender);
    account = new PathAccount(peer, scheduled, peerReads);
    path.setAccount(account);
    largestAcked = path.recovery.largestAcked();
    ackedNs = nowNs;
    // A handshake has proven the first.
    answered = path.session.pathId() == 0;
    scheduled.usable = answered;
  }

  /** Whether it has been silent for longer than any loss explains. */
  boolean hasFailed() {
    return silenceNs >= failureNs();
  }

  /** Says whether it is to be used and pinged. If so again, it must first answer. */
  void setWanted(boolean isWanted) {
    if (isWanted && !wanted) {
      retry();
    }
    wanted = isWanted;
  }

  /** Sends it elsewhere. It must first answer there. */
  void retarget(long nowNs, PathAddress address) {
    target = address;
    path.moveTo(nowNs, address);
    retry();
  }

  /** A handshake has shown that it leads to the peer. */
  void onProven() {
    answered = true;
  }

  void onTime(long nowNs) {
    if (path.recovery.largestAcked() > largestAcked) {
      largestAcked = path.recovery.largestAcked();
      ackedNs = nowNs;
      answered = true;
      quickPings = 0;
      // Its window, its datagram size and what is in flight say nothing of the link that returns.
      if (silenceNs >= RESTART_FAILURES * failureNs()) {
        path.recovery.restart(nowNs);
      }
    }
    scheduled.forecast.onTime(nowNs);
    silenceNs = scheduled.forecast.silenceNs(nowNs);
    scheduled.usable = wanted && answered && path.validator.isValidated();
    account.onTime(nowNs);
  }

  void pingSoon() {
    quickPings = 0;
  }

  /**
   * Says how long it may go without an ack at most. Heartbeats and confirmations ask for none, so
   * only a ping shows that the path which carries them has failed.
   */
  void expectAcksEvery(long periodNs) {
    longestGapNs = periodNs;
  }

  /** Pings it if that is due. */
  void pollPing(long nowNs) {
    if (nowNs >= pingDueNs()) {
      pingedNs = nowNs;
      quickPings++;
      path.ping();
    }
  }

  long pingDueNs() {
    if (!wanted || !path.validator.isValidated()) {
      return Time.NEVER;
    }
    LinkEstimates link = path.recovery.link();
    long leastNs =
        Math.max(MIN_PING_PERIOD_NS, Math.max(link.rtt().probeTimeoutNs(), link.pingSpacingNs()));
    if (!answered && quickPings == 0) {
      return Time.LONG_AGO;
    }
    long ofBudgetNs = BUDGET_PERIODS * scheduled.budget.minHeartbeatNs();
    long worthNs = Math.min(longestGapNs, scheduled.probePeriodNs());
    long periodNs = Math.min(MAX_PING_PERIOD_NS, Math.max(ofBudgetNs, worthNs));
    if (quickPings < QUICK_PINGS && (!answered || scheduled.forecast.isSilent())) {
      periodNs = Math.min(periodNs, leastNs << quickPings);
    }
    return Math.max(pingedNs, ackedNs) + Math.max(leastNs, periodNs);
  }

  /** When it will be silent, or have failed, unless an ack comes. */
  long deadlineNs(long nowNs) {
    return hasFailed() || !scheduled.forecast.isSilent()
        ? scheduled.forecast.deadlineNs()
        : nowNs + failureNs() - silenceNs;
  }

  PathReport report(boolean peerUp, boolean chosen) {
    PathReport.State state;
    if (!wanted) {
      state = PathReport.State.CLOSED;
    } else if (!peerUp || !scheduled.usable || hasFailed()) {
      state = PathReport.State.SILENT;
    } else {
      state = chosen ? PathReport.State.ACTIVE : PathReport.State.STANDBY;
    }
    return account.ledger().report(state, path.validator.address().remote(), path.recovery);
  }

  private long failureNs() {
    return Math.max(FAILURE_NS, FAILURE_TIMEOUTS * path.recovery.link().rtt().probeTimeoutNs());
  }

  private void retry() {
    answered = false;
    quickPings = 0;
  }
}
