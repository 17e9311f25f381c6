package dev.tactus.chaos.check;

import dev.tactus.chaos.check.SendRecord.Failure;
import dev.tactus.chaos.history.HistoryEvent;
import java.util.ArrayList;
import java.util.List;

/** Checks guarantee 4: a failure names a cause, and the histories bear that cause out. */
final class FailureCheck {
  /** Two hosts' clocks run at rates that differ by less than this share. */
  static final double CLOCK_DRIFT = 0.01;

  /** The wire and the store round a deadline to milliseconds. */
  private static final double ROUNDING_MS = 2;

  /** Any budget lets a message of this share of a day's bytes cross. */
  private static final double AFFORDABLE_SHARE = 1.0 / 6;

  private final CheckResult result;
  private final SendIndex sends;

  private enum Truth {
    TRUE,
    FALSE,
    UNKNOWN;

    static Truth of(boolean holds) {
      return holds ? TRUE : FALSE;
    }

    /** For a cause that a history can refute, but not prove. */
    static Truth unknownIf(boolean possible) {
      return possible ? UNKNOWN : FALSE;
    }
  }

  private record Judgement(Truth truth, String ifFalse) {}

  FailureCheck(CheckResult result, SendIndex sends) {
    this.result = result;
    this.sends = sends;
  }

  /**
   * Whether a run's open sends, the latest among them, may fill its send buffer. The largest
   * message fits three quarters of the buffer, and one channel gets at least a quarter.
   */
  static boolean mayBeFull(NodeRun run, SendRecord latest) {
    return (run.limits == null || latest.bytes == HistoryEvent.UNKNOWN)
        ? run.openSends > 1
        : run.openBytes >= run.limits.messageBytes() / 4;
  }

  /** Returns whether the histories decide it. */
  boolean check(SendRecord sent, Failure failure) {
    if (!failure.mayHaveBeenDelivered() && sent.isDelivered()) {
      result.add(
          ViolationKind.FALSELY_FAILED, sent.id(), "failed as certainly not delivered, but was");
      return true;
    }
    if (failure.reason().equals("DAMAGED")) {
      result.add(ViolationKind.LOST, sent.id(), "was damaged in a store");
      return true;
    }
    Judgement judgement = judge(sent, failure);
    String failed = "failed as " + failure.reason();
    if (judgement.truth() == Truth.FALSE) {
      result.add(ViolationKind.FALSELY_FAILED, sent.id(), failed + ", but " + judgement.ifFalse());
    } else if (judgement.truth() == Truth.UNKNOWN) {
      result.addDoubt(
          ViolationKind.FALSELY_FAILED, sent.id(), failed + ", which no history here can confirm");
    }
    return judgement.truth() != Truth.UNKNOWN;
  }

  private Judgement judge(SendRecord sent, Failure failure) {
    NodeRun run = sent.flow.run;
    return switch (failure.reason()) {
      case "EXPIRED" -> expired(sent, failure);
      case "NOT_WORTH_IT" ->
          new Judgement(
              run.isFormatOne() ? Truth.UNKNOWN : Truth.of(sent.terms.worth()), "had no worth");
      case "REJECTED" -> new Judgement(rejected(sent), "no handler rejected it");
      case "REPLACED" ->
          new Judgement(
              run.isFormatOne() ? Truth.UNKNOWN : Truth.of(failure.superseded()),
              "no later message had its key");
      case "TOO_LARGE" -> new Judgement(tooLarge(sent), "is within every limit and budget");
      case "TOO_MANY_CHANNELS" -> new Judgement(tooManyChannels(sent), "too few were in use");
      case "UNSUPPORTED" ->
          new Judgement(Truth.unknownIf(receiverMayBeOld(sent)), "the peer is no older release");
      case "UNKNOWN_PEER" -> new Judgement(unknownPeer(sent), "the node knew the peer");
      case "FULL" -> full(sent, failure);
      case "INTERRUPTED" ->
          new Judgement(Truth.unknownIf(!failure.mayHaveBeenDelivered()), "may have left");
      case "CLOSED" -> new Judgement(Truth.of(closed(sent, failure)), "the node was not closing");
      case "NOT_STORED" ->
          new Judgement(Truth.unknownIf(run.start.store()), "the node has no store");
      case "REPLY_LOST" -> new Judgement(replyLost(sent), "no peer restarted after handling it");
      default -> new Judgement(Truth.FALSE, "that is no cause that the guarantees know");
    };
  }

  private static Judgement expired(SendRecord sent, Failure failure) {
    if (!sent.terms.hasDeadline()) {
      return new Judgement(Truth.FALSE, "had no deadline");
    }
    boolean early = failure.afterMs() < sent.terms.deadlineMs() * (1 - CLOCK_DRIFT) - ROUNDING_MS;
    return new Judgement(Truth.of(!early), "its deadline had not come");
  }

  private static Judgement full(SendRecord sent, Failure failure) {
    NodeRun run = sent.flow.run;
    if (failure.mayHaveBeenDelivered()) {
      return new Judgement(Truth.FALSE, "may have left");
    }
    if (run.start.store()) {
      return new Judgement(Truth.UNKNOWN, "");
    }
    Truth truth =
        run.limits == null ? Truth.unknownIf(sent.bufferMayBeFull) : Truth.of(sent.bufferMayBeFull);
    return new Judgement(truth, "too little was open to fill the buffer");
  }

  private Truth rejected(SendRecord sent) {
    if (sent.everRejected) {
      return Truth.TRUE;
    }
    if (sent.deliveredIn == null) {
      return Truth.unknownIf(receiverRuns(sent).isEmpty());
    }
    // The node itself rejects a request whose reply finds no room.
    return Truth.unknownIf(sent.deliveredIn.isFormatOne() || sent.terms.request());
  }

  private Truth tooLarge(SendRecord sent) {
    boolean known = sent.bytes != HistoryEvent.UNKNOWN && !receiverRuns(sent).isEmpty();
    for (NodeRun run : bothEnds(sent)) {
      HistoryEvent.Limits limits = run.limits;
      if (limits == null) {
        known = false;
      } else if (sent.bytes > limits.messageBytes()
          || (limits.budgetBytesPerDay() > 0
              && sent.bytes > AFFORDABLE_SHARE * limits.budgetBytesPerDay())) {
        return Truth.TRUE;
      }
    }
    return Truth.unknownIf(!known);
  }

  /** The replies to the peer's calls take channels too. */
  private Truth tooManyChannels(SendRecord sent) {
    String sender = sent.flow.flow.sender();
    String receiver = sent.flow.flow.receiver();
    int used = sends.channels(sender, receiver) + sends.channels(receiver, sender);
    boolean known = !receiverRuns(sent).isEmpty();
    for (NodeRun run : bothEnds(sent)) {
      if (run.limits == null) {
        known = false;
      } else if (used > run.limits.channels()) {
        return Truth.TRUE;
      }
    }
    return Truth.unknownIf(!known && used > 1);
  }

  private boolean receiverMayBeOld(SendRecord sent) {
    List<NodeRun> runs = receiverRuns(sent);
    return runs.isEmpty() || runs.stream().anyMatch(NodeRun::isFormatOne);
  }

  private static Truth unknownPeer(SendRecord sent) {
    return sent.flow.run.forgottenPeers.containsKey(sent.flow.flow.receiver())
        ? Truth.TRUE
        : Truth.unknownIf(!sent.peerWasKnown);
  }

  /** Format 1 does not say when closing began, but no send that is made after it succeeds. */
  private static boolean closed(SendRecord sent, Failure failure) {
    NodeRun run = sent.flow.run;
    return run.isFormatOne()
        ? run.latestSuccessSentMs <= sent.sentMs + failure.afterMs()
        : failure.closing();
  }

  private Truth replyLost(SendRecord sent) {
    NodeRun handler = sent.firstDeliveredIn;
    if (handler == null) {
      return Truth.unknownIf(receiverRuns(sent).isEmpty());
    }
    boolean forgot = handler.forgottenPeers.containsKey(sent.flow.flow.sender());
    return Truth.of(sent.terms.request() && (handler.restarted || forgot));
  }

  private List<NodeRun> receiverRuns(SendRecord sent) {
    return sends.runs(sent.flow.flow.receiver());
  }

  /** Returns the runs whose limits may have applied. One that wrote only its start had none. */
  private List<NodeRun> bothEnds(SendRecord sent) {
    List<NodeRun> runs = new ArrayList<>(receiverRuns(sent));
    runs.addAll(sent.stored ? sends.runs(sent.flow.flow.sender()) : List.of(sent.flow.run));
    runs.removeIf(run -> run.limits == null && run.latestMs == 0);
    return runs;
  }
}
