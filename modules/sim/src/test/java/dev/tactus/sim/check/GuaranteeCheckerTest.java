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

import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each test writes a history with one thing wrong. */
class GuaranteeCheckerTest {
  private static final long SECOND = 1_000_000_000;
  private static final int SIZE = 872;

  /** Room for two messages from one peer, and three in all. */
  private static final NodeLimits BOUNDS = new NodeLimits(1_000, 2_000, 3_000, 4, true);

  private final GuaranteeChecker checker = new GuaranteeChecker();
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
              deliver(message, false);
              checker.handlerStarted(message);
              checker.started(1, "b", BOUNDS);
              deliver(message, true);
              accept(message);
              checker.succeeded(2, message);
              checker.requireEnded(any -> true);
            })
        .doesNotThrowAnyException();
  }

  @Test
  void catchesAMessageThatNobodySent() {
    violates(ONLY_WHAT_WAS_SENT, "never sent", () -> deliver(7, false));
  }

  @Test
  void catchesAMessageAtAnotherNode() {
    int message = send();
    violates(
        ONLY_WHAT_WAS_SENT,
        "another node",
        () -> checker.delivered("c", message, id(0), payload(message), false));
  }

  @Test
  void catchesAMessageOnAnotherChannel() {
    int message = send();
    DeliveryId other = new DeliveryId("a", 1, "other", 0);
    violates(
        ONLY_WHAT_WAS_SENT,
        "another sender or channel",
        () -> checker.delivered("b", message, other, payload(message), false));
  }

  @Test
  void catchesOneAlteredByte() {
    int message = send();
    byte[] altered = payload(message);
    altered[SIZE - 1]++;
    violates(
        ONLY_WHAT_WAS_SENT,
        "altered",
        () -> checker.delivered("b", message, id(0), altered, false));
  }

  @Test
  void catchesARepeatToOneProcessEvenIfMarked() {
    int message = send();
    deliver(message, false);
    violates(ONCE_AND_IN_ORDER, "twice", () -> deliver(message, true));
  }

  @Test
  void allowsOneMarkedRepeatAfterTheSenderWasForgotten() {
    int message = send();
    deliver(message, false);
    checker.forgot("b", "a");
    deliver(message, true);
    violates(ONCE_AND_IN_ORDER, "twice", () -> deliver(message, true));
  }

  @Test
  void catchesAnOvertakingMessage() {
    int first = send();
    deliver(send(), false);
    violates(ONCE_AND_IN_ORDER, "came after message 1", () -> deliver(first, false));
  }

  @Test
  void catchesAMessageThatNeverCame() {
    send();
    violates(ONCE_AND_IN_ORDER, "never came", () -> checker.requireEnded(any -> true));
  }

  @Test
  void catchesADropBeforeTheDeadline() {
    int message = send("a", SECOND);
    deliver(message, false);
    violates(
        ONCE_AND_IN_ORDER,
        "before its deadline",
        () -> checker.handlerFinished(SECOND - 1, message, HandlerResult.DROPPED));
  }

  @Test
  void catchesSuccessWhileTheHandlerStillRuns() {
    int message = send();
    deliver(message, false);
    checker.handlerStarted(message);
    violates(SUCCESS_AFTER_THE_HANDLER, "before a handler", () -> checker.succeeded(0, message));
  }

  @Test
  void catchesSuccessOfARejectedMessage() {
    int message = send();
    deliver(message, false);
    checker.handlerFinished(0, message, HandlerResult.REJECTED);
    violates(SUCCESS_AFTER_THE_HANDLER, "before a handler", () -> checker.succeeded(0, message));
  }

  @Test
  void catchesASecondOutcome() {
    int message = send();
    deliver(message, false);
    accept(message);
    checker.succeeded(0, message);
    violates(ONE_TRUE_OUTCOME, "second outcome", () -> checker.succeeded(0, message));
  }

  @Test
  void catchesASendWithNoOutcome() {
    deliver(send(), false);
    violates(ONE_TRUE_OUTCOME, "never ended", () -> checker.requireEnded(any -> true));
    violates(ONE_TRUE_OUTCOME, "outlived the close", () -> checker.closed("a"));
  }

  @ParameterizedTest
  @EnumSource(FailureCause.class)
  void catchesEachUntrueCause(FailureCause cause) {
    int message = send();
    violates(ONE_TRUE_OUTCOME, "untrue", () -> checker.failed(0, message, cause, true));
  }

  @Test
  void catchesADenialOfWhatWasTaken() {
    int message = send("a", SECOND);
    deliver(message, false);
    checker.handlerStarted(message);
    violates(
        ONE_TRUE_OUTCOME,
        "not delivered",
        () -> checker.failed(SECOND, message, FailureCause.EXPIRED, false));
  }

  @Test
  void catchesADeliveryOfWhatWasDenied() {
    int message = send("a", SECOND);
    checker.failed(SECOND, message, FailureCause.EXPIRED, false);
    deliver(message, false);
    violates(ONE_TRUE_OUTCOME, "not delivered", () -> checker.handlerStarted(message));
  }

  @Test
  void catchesAnOverlookedDeadline() {
    int message = send("a", SECOND);
    violates(
        ONE_TRUE_OUTCOME,
        "long after",
        () -> checker.failed(2 * SECOND, message, FailureCause.EXPIRED, false));
  }

  @Test
  void catchesAnUnmarkedRepeatAfterARestart() {
    int message = send();
    deliver(message, false);
    checker.started(0, "b", BOUNDS);
    violates(REPEATS_ARE_MARKED, "without the mark", () -> deliver(message, false));
  }

  @Test
  void catchesANewIdAfterARestart() {
    int message = send();
    deliver(message, false);
    checker.started(0, "b", BOUNDS);
    violates(
        REPEATS_ARE_MARKED,
        "new id",
        () -> checker.delivered("b", message, id(9), payload(message), true));
  }

  @Test
  void catchesAnIdUsedForTwoMessages() {
    deliver(send(), false);
    int second = send();
    violates(
        REPEATS_ARE_MARKED,
        "another message's id",
        () -> checker.delivered("b", second, id(0), payload(second), false));
  }

  @Test
  void catchesAMarkWithoutAReason() {
    int message = send();
    violates(REPEATS_ARE_MARKED, "none restarted", () -> deliver(message, true));
  }

  @Test
  void catchesDataAndFrequentProbesTowardASilentPeer() {
    QuiescenceMonitor quiescence = new QuiescenceMonitor("a>b");
    byte[] probe = new byte[40];
    quiescence.sent(0, payload(0), 6 * SECOND);
    quiescence.sent(6 * SECOND, probe, 6 * SECOND);
    quiescence.sent(7 * SECOND, probe, 6 * SECOND);
    violates(QUIESCENCE, "once a second", () -> quiescence.sent(8 * SECOND - 1, probe, 6 * SECOND));
    violates(QUIESCENCE, "carries data", () -> quiescence.sent(9 * SECOND, payload(0), 6 * SECOND));

    quiescence.reset();
    assertThatCode(() -> quiescence.sent(9 * SECOND, payload(0), 6 * SECOND))
        .doesNotThrowAnyException();
  }

  @Test
  void catchesTooMuchHeldFromOnePeer() {
    deliver(send(), false);
    deliver(send(), false);
    violates(BOUNDED_QUEUES, "one peer", () -> deliver(send(), false));
  }

  @Test
  void catchesTooMuchHeldFromAllPeers() {
    deliver(send(), false);
    deliver(send(), false);
    int third = send("c", Long.MAX_VALUE);
    int fourth = send("c", Long.MAX_VALUE);
    checker.delivered("b", third, new DeliveryId("c", 1, "ch", 0), payload(third), false);
    violates(
        BOUNDED_QUEUES,
        "node's room",
        () ->
            checker.delivered(
                "b", fourth, new DeliveryId("c", 1, "ch", 1), payload(fourth), false));
  }

  @Test
  void onlyALaterMessageWithItsKeyReplacesOne() {
    var lane = new SentMessage.ChannelSpec("a", "b", "ch", true, false);
    for (String key : List.of("x", "y", "x")) {
      checker.sent(new SentMessage(sent++, lane, SIZE, Long.MAX_VALUE, false, key, 0));
    }
    checker.failed(0, 0, FailureCause.REPLACED, false);
    violates(ONE_TRUE_OUTCOME, "untrue", () -> checker.failed(0, 2, FailureCause.REPLACED, true));
    deliver(1, false);
    violates(
        ONCE_AND_IN_ORDER,
        "nothing replaces it",
        () -> checker.handlerFinished(0, 1, HandlerResult.WITHDRAWN));
  }

  @Test
  void aPeerThatTakesHeadersIsNotCalledTooOld() {
    var lane = new SentMessage.ChannelSpec("a", "b", "ch", true, false);
    checker.sent(new SentMessage(sent++, lane, SIZE, Long.MAX_VALUE, false, null, 3));
    violates(
        ONE_TRUE_OUTCOME, "untrue", () -> checker.failed(0, 0, FailureCause.UNSUPPORTED, false));
  }

  private int send() {
    return send("a", Long.MAX_VALUE);
  }

  private int send(String sender, long deadlineNs) {
    var lane = new SentMessage.ChannelSpec(sender, "b", "ch", true, false);
    checker.sent(new SentMessage(sent, lane, SIZE, deadlineNs, false, null, 0));
    return sent++;
  }

  private void deliver(int message, boolean marked) {
    checker.delivered("b", message, id(message), payload(message), marked);
  }

  private void accept(int message) {
    checker.handlerStarted(message);
    checker.handlerFinished(0, message, HandlerResult.ACCEPTED);
  }

  private static DeliveryId id(long sequence) {
    return new DeliveryId("a", 1, "ch", sequence);
  }

  private static byte[] payload(int message) {
    return NumberedPayloads.of(message, SIZE);
  }

  private static void violates(Guarantee guarantee, String words, ThrowingCallable event) {
    assertThatExceptionOfType(GuaranteeViolation.class)
        .isThrownBy(event)
        .withMessageContaining(words)
        .satisfies(violation -> assertThat(violation.guarantee()).isEqualTo(guarantee));
  }
}
