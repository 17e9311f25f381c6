package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.Callers.Caller;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import dev.tactus.store.internal.disk.Queue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A channel of the outbox: it stores shipments, sends them, and tells callers how they ended. */
final class OutLine extends Line {
  private record Notice(Caller caller, SendException failure) {}

  private final Deque<Submission> incoming = new ArrayDeque<>();
  private final Callers callers = new Callers();

  /** Failures are told once their messages are off the disk, or a restart could belie them. */
  private final List<Notice> notices = new ArrayList<>();

  private long nextSequence;
  private @Nullable Dispatch dispatch;
  private boolean hurried;

  /** Why the endpoint is handing back what it holds, and the positions that this concerns. */
  private @Nullable SendException turnedAway;

  private long returnedFrom = Long.MAX_VALUE;
  private long seenEnd;

  /** After being turned away, it rests, and then tries one message until that has an outcome. */
  private long restEndNs = Time.NEVER;

  private boolean probing;

  OutLine(Desk desk, Queue queue, ReadAhead readAhead, long firstSequence) {
    super(desk, queue, readAhead);

    nextSequence = firstSequence;
  }

  long takeSequence() {
    return nextSequence++;
  }

  long nextSequence() {
    return nextSequence;
  }

  void submit(Submission submission) {
    incoming.add(submission);
    restEndNs = restEndNs == Time.NEVER ? Time.NEVER : 0;
    desk.commitWithin(0);
  }

  /** A thread is blocked on a send that the endpoint may not have seen yet. */
  void hurry() {
    hurried = !callers.isEmpty() || incoming.stream().anyMatch(each -> !each.untilStored);
  }

  /** The endpoint fails only the messages that it has, which may be none. */
  void onPeerForgotten() {
    if (!isHolding() && !callers.isEmpty()) {
      rest(new SendException(Reason.UNKNOWN_PEER, false, "no peer is named " + address.peer()));
    }
  }

  boolean hasCallers() {
    return !callers.isEmpty() || !incoming.isEmpty();
  }

  @Override
  List<Entry> admit(Transaction transaction) {
    List<Entry> entries = new ArrayList<>();
    for (Submission submission : incoming) {
      Transaction.Room room =
          transaction.take(submission.cost, desk.holdings.reserveAgainst(address));
      if (room == Transaction.Room.NEXT_TIME) {
        break;
      }
      if (room == Transaction.Room.THERE) {
        List<Entry> added = copy(submission);
        entries.addAll(added);
        transaction.then(() -> onStored(incoming.remove(), added));
      } else {
        transaction.then(() -> settle(incoming.remove(), refusal(room)));
      }
    }
    return entries;
  }

  @Override
  void onAllDeleted() {
    notices.forEach(notice -> tell(notice.caller, notice.failure));
    notices.clear();
  }

  @Override
  void onCommitFailed(SendException cause) {
    incoming.forEach(submission -> settle(submission, cause));
    incoming.clear();
    for (Notice notice : notices) {
      SendException failure = notice.failure;
      tell(
          notice.caller,
          new SendException(failure.reason(), true, String.valueOf(failure.getMessage())));
    }
    notices.clear();
  }

  /** Ends every send that is still open. */
  void onClosed() {
    onCommitFailed(new SendException(Reason.CLOSED, false, "the node closed before it was stored"));
    String words =
        "the node closed before it was confirmed; it is stored, and is sent after a restart";
    callers
        .removeAll()
        .forEach(caller -> tell(caller, new SendException(Reason.CLOSED, true, words)));
  }

  @Override
  int appetite() {
    if (turnedAway != null || restEndNs != Time.NEVER || (desk.draining && callers.isEmpty())) {
      return 0;
    }
    if (probing) {
      return isHolding() ? 0 : 1;
    }
    return Integer.MAX_VALUE;
  }

  @Override
  void handOn(List<Entry> entries) {
    if (dispatch == null) {
      dispatch = new Dispatch(this);
    }
    for (Entry entry : entries) {
      desk.onIoThread(dispatch.prepare(entry, callers.onSent(entry.position())));
    }
    if (hurried || hasUnread()) {
      hurried = false;
      desk.onIoThread(() -> desk.host().endpoint().hurry(address.peer()));
    }
  }

  void onOutcome(Entry entry, @Nullable SendException failure) {
    release(entry.cost());
    if (failure != null && Dispatch.isPassing(failure)) {
      turnedAway = failure;
      returnedFrom = Math.min(returnedFrom, entry.position());
      seenEnd = failure.mayHaveBeenDelivered() ? Math.max(seenEnd, entry.position() + 1) : seenEnd;
    } else {
      probing = false;
      end(entry, failure);
    }
    if (turnedAway != null && !isHolding()) {
      rest(turnedAway);
    }
  }

  @Override
  void fail(Entry entry, DeadLetters.Death death) {
    Caller caller = callers.remove(entry.position());
    if (caller == null) {
      bury(entry, death);
    } else {
      Reason reason =
          death.cause() == DeadLetter.Reason.EXPIRED ? Reason.EXPIRED : Reason.NOT_STORED;
      withdraw(caller, new SendException(reason, death.mayHaveBeenDelivered(), death.reason()));
    }
  }

  @Override
  boolean hasBusiness() {
    return !incoming.isEmpty() || !notices.isEmpty();
  }

  @Override
  long dueNs() {
    return Math.min(restEndNs, callers.dueNs());
  }

  @Override
  void onTime(long nowNs) {
    if (restEndNs <= nowNs) {
      restEndNs = Time.NEVER;
    }
    for (Caller late = callers.pollExpired(nowNs);
        late != null;
        late = callers.pollExpired(nowNs)) {
      String words = "the deadline passed behind the backlog of " + address.describe();
      withdraw(late, new SendException(Reason.EXPIRED, false, words));
    }
  }

  private void end(Entry entry, @Nullable SendException failure) {
    Caller caller = callers.remove(entry.position());
    if (failure == null) {
      finish(entry.position(), entry.cost());
    } else if (caller != null) {
      withdraw(caller, failure);
    } else {
      DeadLetter.Reason cause = DeadLetter.Reason.valueOf(failure.reason().name());
      bury(
          entry,
          new DeadLetters.Death(
              cause, String.valueOf(failure.getMessage()), failure.mayHaveBeenDelivered()));
    }
  }

  /** Callers get the failure that they would get without a store. What nobody waits for stays. */
  private void rest(SendException cause) {
    rewind(returnedFrom, seenEnd);
    if (cause.reason() != Reason.CLOSED) {
      for (Caller caller : callers.removeAll()) {
        withdraw(
            caller,
            new SendException(
                cause.reason(), caller.position() < seenEnd, String.valueOf(cause.getMessage())));
      }
    }
    turnedAway = null;
    returnedFrom = Long.MAX_VALUE;
    dispatch = null;
    probing = true;
    restEndNs = NanoClock.nowNs() + Desk.REST_NS;
  }

  private void withdraw(Caller caller, SendException failure) {
    finish(caller.position(), caller.cost());
    notices.add(new Notice(caller, failure));
    desk.commitWithin(0);
  }

  private List<Entry> copy(Submission submission) {
    long storedNs = desk.clock.fromNode(submission.submittedNs);
    long deadlineNs = desk.clock.fromNode(submission.deadlineNs);
    List<Entry> entries = new ArrayList<>(submission.count);
    for (byte[] payload : submission.claim()) {
      entries.add(
          new Entry(
              takePosition(),
              desk.epochs.current(),
              takeSequence(),
              storedNs,
              deadlineNs,
              submission.worth,
              false,
              payload));
    }
    return entries;
  }

  private void onStored(Submission submission, List<Entry> entries) {
    // A send that has failed meanwhile had a caller to tell, and so leaves no dead letter.
    if (submission.untilStored && !submission.isSettled()) {
      settle(submission, null);
      return;
    }
    for (int i = 0; i < entries.size(); i++) {
      callers.add(new Caller(entries.get(i).position(), entries.get(i).cost(), submission, i));
    }
  }

  private void settle(Submission submission, @Nullable SendException failure) {
    desk.onIoThread(() -> submission.settle(0, submission.count, failure));
  }

  private void tell(Caller caller, SendException failure) {
    desk.onIoThread(() -> caller.tell(failure));
  }

  private SendException refusal(Transaction.Room room) {
    return room == Transaction.Room.DISK_FULL
        ? new SendException(
            Reason.NOT_STORED, false, Names.printable(desk.database.room.describeFull()))
        : new SendException(
            Reason.FULL,
            false,
            "the store is at its limit of " + desk.settings.maxBytes() + " bytes");
  }
}
