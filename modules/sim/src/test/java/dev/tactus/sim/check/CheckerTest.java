package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.BOUNDED_QUEUES;
import static dev.tactus.sim.check.Guarantee.ONCE_AND_IN_ORDER;
import static dev.tactus.sim.check.Guarantee.ONE_TRUE_OUTCOME;
import static dev.tactus.sim.check.Guarantee.ONLY_WHAT_WAS_SENT;
import static dev.tactus.sim.check.Guarantee.QUIESCENCE;
import static dev.tactus.sim.check.Guarantee.REPEATS_ARE_MARKED;
import static dev.tactus.sim.check.Guarantee.SUCCESS_AFTER_THE_HANDLER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each test writes a history with one thing wrong. */
class CheckerTest {
  private static final long SECOND = 1_000_000_000;
  private static final int SIZE = 872;

  /** Room for two messages from one peer, and three in all. */
  private static final Bounds BOUNDS = new Bounds(1_000, 2_000, 3_000, 4);

  private final Checker checker = new Checker();
  private int sent;

  @BeforeEach
  void startThreeNodes() {
    for (String node : new String[] {"a", "b", "c"}) {
      checker.started(0, node, BOUNDS);
      checker.listed(node, "b", true);
    }
  }

  @Test
  void aTrueHistoryWithARestartPasses() {
    assertThatCode(
            () -> {
              int message = send();
              offer(message, false);
              checker.taken(message);
              checker.started(1, "b", BOUNDS);
              offer(message, true);
              accept(message);
              checker.succeeded(2, message);
              checker.requireEnded(any -> true);
            })
        .doesNotThrowAnyException();
  }

  @Test
  void catchesAMessageThatNobodySent() {
    breaks(ONLY_WHAT_WAS_SENT, "never sent", () -> offer(7, false));
  }

  @Test
  void catchesAMessageAtAnotherNode() {
    int message = send();
    breaks(
        ONLY_WHAT_WAS_SENT,
        "another node",
        () -> checker.offered("c", message, label(0), payload(message), false));
  }

  @Test
  void catchesAMessageOnAnotherChannel() {
    int message = send();
    Label other = new Label("a", 1, "other", 0);
    breaks(
        ONLY_WHAT_WAS_SENT,
        "another sender or channel",
        () -> checker.offered("b", message, other, payload(message), false));
  }

  @Test
  void catchesOneAlteredByte() {
    int message = send();
    byte[] altered = payload(message);
    altered[SIZE - 1]++;
    breaks(
        ONLY_WHAT_WAS_SENT,
        "altered",
        () -> checker.offered("b", message, label(0), altered, false));
  }

  @Test
  void catchesARepeatToOneProcessEvenIfMarked() {
    int message = send();
    offer(message, false);
    breaks(ONCE_AND_IN_ORDER, "twice", () -> offer(message, true));
  }

  @Test
  void allowsOneMarkedRepeatAfterTheSenderWasForgotten() {
    int message = send();
    offer(message, false);
    checker.forgot("b", "a");
    offer(message, true);
    breaks(ONCE_AND_IN_ORDER, "twice", () -> offer(message, true));
  }

  @Test
  void catchesAnOvertakingMessage() {
    int first = send();
    offer(send(), false);
    breaks(ONCE_AND_IN_ORDER, "came after message 1", () -> offer(first, false));
  }

  @Test
  void catchesAMessageThatNeverCame() {
    send();
    breaks(ONCE_AND_IN_ORDER, "never came", () -> checker.requireEnded(any -> true));
  }

  @Test
  void catchesADropBeforeTheDeadline() {
    int message = send("a", SECOND);
    offer(message, false);
    breaks(
        ONCE_AND_IN_ORDER,
        "before its deadline",
        () -> checker.finished(SECOND - 1, message, Verdict.DROPPED));
  }

  @Test
  void catchesSuccessWhileTheHandlerStillRuns() {
    int message = send();
    offer(message, false);
    checker.taken(message);
    breaks(SUCCESS_AFTER_THE_HANDLER, "before a handler", () -> checker.succeeded(0, message));
  }

  @Test
  void catchesSuccessOfARejectedMessage() {
    int message = send();
    offer(message, false);
    checker.finished(0, message, Verdict.REJECTED);
    breaks(SUCCESS_AFTER_THE_HANDLER, "before a handler", () -> checker.succeeded(0, message));
  }

  @Test
  void catchesASecondOutcome() {
    int message = send();
    offer(message, false);
    accept(message);
    checker.succeeded(0, message);
    breaks(ONE_TRUE_OUTCOME, "second outcome", () -> checker.succeeded(0, message));
  }

  @Test
  void catchesASendWithNoOutcome() {
    offer(send(), false);
    breaks(ONE_TRUE_OUTCOME, "never ended", () -> checker.requireEnded(any -> true));
    breaks(ONE_TRUE_OUTCOME, "outlived the close", () -> checker.closed("a"));
  }

  @ParameterizedTest
  @EnumSource(Cause.class)
  void catchesEachUntrueCause(Cause cause) {
    int message = send();
    breaks(ONE_TRUE_OUTCOME, "untrue", () -> checker.failed(0, message, cause, true));
  }

  @Test
  void catchesADenialOfWhatWasTaken() {
    int message = send("a", SECOND);
    offer(message, false);
    checker.taken(message);
    breaks(
        ONE_TRUE_OUTCOME,
        "not delivered",
        () -> checker.failed(SECOND, message, Cause.EXPIRED, false));
  }

  @Test
  void catchesADeliveryOfWhatWasDenied() {
    int message = send("a", SECOND);
    checker.failed(SECOND, message, Cause.EXPIRED, false);
    offer(message, false);
    breaks(ONE_TRUE_OUTCOME, "not delivered", () -> checker.taken(message));
  }

  @Test
  void catchesAnOverlookedDeadline() {
    int message = send("a", SECOND);
    breaks(
        ONE_TRUE_OUTCOME,
        "long after",
        () -> checker.failed(2 * SECOND, message, Cause.EXPIRED, false));
  }

  @Test
  void catchesAnUnmarkedRepeatAfterARestart() {
    int message = send();
    offer(message, false);
    checker.started(0, "b", BOUNDS);
    breaks(REPEATS_ARE_MARKED, "without the mark", () -> offer(message, false));
  }

  @Test
  void catchesANewIdAfterARestart() {
    int message = send();
    offer(message, false);
    checker.started(0, "b", BOUNDS);
    breaks(
        REPEATS_ARE_MARKED,
        "new id",
        () -> checker.offered("b", message, label(9), payload(message), true));
  }

  @Test
  void catchesAnIdUsedForTwoMessages() {
    offer(send(), false);
    int second = send();
    breaks(
        REPEATS_ARE_MARKED,
        "another message's id",
        () -> checker.offered("b", second, label(0), payload(second), false));
  }

  @Test
  void catchesAMarkWithoutAReason() {
    int message = send();
    breaks(REPEATS_ARE_MARKED, "none restarted", () -> offer(message, true));
  }

  @Test
  void catchesDataAndHasteTowardASilentPeer() {
    Silence silence = new Silence("a>b");
    byte[] probe = new byte[40];
    silence.sent(0, payload(0), 6 * SECOND);
    silence.sent(6 * SECOND, probe, 6 * SECOND);
    silence.sent(7 * SECOND, probe, 6 * SECOND);
    breaks(QUIESCENCE, "once a second", () -> silence.sent(8 * SECOND - 1, probe, 6 * SECOND));
    breaks(QUIESCENCE, "carries data", () -> silence.sent(9 * SECOND, payload(0), 6 * SECOND));

    silence.broken();
    assertThatCode(() -> silence.sent(9 * SECOND, payload(0), 6 * SECOND))
        .doesNotThrowAnyException();
  }

  @Test
  void catchesTooMuchHeldFromOnePeer() {
    offer(send(), false);
    offer(send(), false);
    breaks(BOUNDED_QUEUES, "one peer", () -> offer(send(), false));
  }

  @Test
  void catchesTooMuchHeldFromAllPeers() {
    offer(send(), false);
    offer(send(), false);
    int third = send("c", Long.MAX_VALUE);
    int fourth = send("c", Long.MAX_VALUE);
    checker.offered("b", third, new Label("c", 1, "ch", 0), payload(third), false);
    breaks(
        BOUNDED_QUEUES,
        "node's room",
        () -> checker.offered("b", fourth, new Label("c", 1, "ch", 1), payload(fourth), false));
  }

  private int send() {
    return send("a", Long.MAX_VALUE);
  }

  private int send(String sender, long deadlineNs) {
    var lane = new Sent.Lane(sender, "b", "ch", true, false);
    checker.sent(new Sent(sent, lane, SIZE, deadlineNs, false));
    return sent++;
  }

  private void offer(int message, boolean marked) {
    checker.offered("b", message, label(message), payload(message), marked);
  }

  private void accept(int message) {
    checker.taken(message);
    checker.finished(0, message, Verdict.ACCEPTED);
  }

  private static Label label(long sequence) {
    return new Label("a", 1, "ch", sequence);
  }

  private static byte[] payload(int message) {
    return Payloads.of(message, SIZE);
  }

  private static void breaks(Guarantee guarantee, String words, ThrowingCallable event) {
    assertThatExceptionOfType(Breach.class)
        .isThrownBy(event)
        .withMessageContaining(words)
        .satisfies(breach -> assertThat(breach.guarantee()).isEqualTo(guarantee));
  }
}
