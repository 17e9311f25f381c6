package dev.tactus.protocol;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.BlockedTimer;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Detects the problems with one peer that no datagram reports: a one-way link, a name clash, and a
 * stream that flow control has long blocked or that a budget holds back. It logs each when it
 * begins.
 */
final class TroubleDetector {
  private static final long INTERVAL_NS = Time.SECOND;

  /** Fewer unacked packets in a row are ordinary loss. */
  private static final int UNACKED_PACKETS = 8;

  /** A dialer that has sent no hello for this long has stopped. */
  private static final long HELLO_GAP_NS = 10 * Time.SECOND;

  private final Peer peer;
  private long checkedNs = Time.LONG_AGO;
  private long dueNs = Time.NEVER;
  private @Nullable Trouble trouble;
  private @Nullable Trouble ofBudget;
  private Trouble.@Nullable Cause logged;

  private final BlockedTimer unacked = new BlockedTimer();
  private long firstHelloNs = Time.LONG_AGO;
  private long lastHelloNs = Time.LONG_AGO;

  TroubleDetector(Peer peer) {
    this.peer = peer;
  }

  /** Returns the problem that is closest to the root cause, if there is any. */
  @Nullable Trouble trouble() {
    Trouble ofSessions = peer.sessions.trouble();
    return ofSessions != null ? ofSessions : trouble != null ? trouble : ofBudget;
  }

  boolean isCutOneWay() {
    return trouble != null && trouble.cause() == Trouble.Cause.ONE_WAY;
  }

  void onNewSession() {
    unacked.reset();
    trouble = null;
  }

  /** A hello under the peer's name has been welcomed. */
  void onHello(long nowNs) {
    if (peer.failureDetector.isUp() || nowNs - lastHelloNs > HELLO_GAP_NS) {
      firstHelloNs = nowNs;
    }
    lastHelloNs = nowNs;
  }

  void onTime(long nowNs) {
    Trouble spent = peer.context.budget().exists() ? budgetTrouble(nowNs) : null;
    ofBudget = spent;
    if (spent != null) {
      peer.shared.remind(nowNs, spent.cause(), () -> peer.name() + ": " + spent.text());
    }
    if (nowNs - checkedNs < INTERVAL_NS) {
      return;
    }
    checkedNs = nowNs;
    dueNs = Time.NEVER;
    trouble = diagnose(nowNs);
    Trouble found = trouble;
    if (found == null) {
      logged = null;
      return;
    }
    dueNs = nowNs + INTERVAL_NS;
    if (found.cause() != logged
        && peer.shared.warn(nowNs, found.cause(), () -> peer.name() + ": " + found.text())) {
      logged = found.cause();
    }
  }

  long deadlineNs() {
    return dueNs;
  }

  private @Nullable Trouble diagnose(long nowNs) {
    Connection connection = peer.sessions.connection();
    if (connection == null || !peer.failureDetector.isUp()) {
      unacked.reset();
      boolean unanswered =
          nowNs - lastHelloNs <= HELLO_GAP_NS && lastHelloNs - firstHelloNs > peer.stallTimeoutNs();
      return unanswered ? oneWay("its hellos arrive, but our answers do not reach it") : null;
    }
    boolean oneWay =
        isUnacked(nowNs, connection.primary().recovery) && !connection.paths.isPrimaryAnswering();
    Trouble ofCredit = creditTrouble(nowNs, connection);
    if (peer.sessions.nameClashes().areBothLive(nowNs, peer.failureDetector.heardNs())) {
      return new Trouble(
          Trouble.Cause.NAME_CLASH,
          "two live nodes use this name, and only the newer is served: give each its own name");
    }
    return oneWay ? oneWay("its datagrams arrive, but it acks none of ours") : ofCredit;
  }

  private @Nullable Trouble budgetTrouble(long nowNs) {
    PeerBudget budget = peer.context.budget();
    if (nowNs < budget.silentUntilNs()) {
      return new Trouble(
          Trouble.Cause.BUDGET,
          "spending is so far ahead of the budget that nothing is sent until it has caught up");
    }
    Connection connection = peer.sessions.connection();
    String channel = connection == null ? null : connection.sender.channelHeldByBudget();
    if (channel == null) {
      return null;
    }
    String whose = budget.isPeersStricter(nowNs) ? "its" : "our";
    return new Trouble(
        Trouble.Cause.BUDGET,
        "channel '" + channel + "' waits, as spending is ahead of " + whose + " budget");
  }

  private static Trouble oneWay(String symptom) {
    return new Trouble(
        Trouble.Cause.ONE_WAY, symptom + ": check the firewalls, NATs and routes toward it");
  }

  /** Whether the peer is still heard long after it should have acked any of many packets. */
  private boolean isUnacked(long nowNs, Path path) {
    long packets = path.nextNumber() - 1 - path.largestAcked();
    long sinceNs = unacked.observe(nowNs, packets != 0, path.largestAcked());
    return packets >= UNACKED_PACKETS
        && peer.failureDetector.heardNs() - sinceNs > peer.stallTimeoutNs();
  }

  private @Nullable Trouble creditTrouble(long nowNs, Connection connection) {
    if (peer.outbox.unsettledMessages() == 0 && !connection.receiver.hasStreams()) {
      return null;
    }
    BlockedStream wait =
        Stream.concat(
                connection.sender.blockedStreams(nowNs).stream(),
                connection.receiver.blockedStreams(nowNs).stream())
            .min(Comparator.comparingLong(BlockedStream::sinceNs))
            .orElse(null);
    if (wait == null) {
      return null;
    }
    long longNs = peer.longWaitNs();
    if (nowNs - wait.sinceNs() < longNs) {
      dueNs = Math.max(wait.sinceNs() + longNs, nowNs + INTERVAL_NS);
      return null;
    }
    String waits = " channel '" + wait.channel() + "' has waited long for credit: ";
    return new Trouble(
        Trouble.Cause.NO_CREDIT,
        switch (wait.reason()) {
          case PEER -> "our" + waits + "the peer's handler is stuck or missing, or it has no room";
          case HANDLER -> "its" + waits + "our handler is stuck or missing";
          case BUFFER -> "its" + waits + "other messages fill our maxNodeBytes or maxPeerBytes";
        });
  }
}
