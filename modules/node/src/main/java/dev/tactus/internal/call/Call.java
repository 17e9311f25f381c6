package dev.tactus.internal.call;

import dev.tactus.Message;
import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.send.CallMessage;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * One call, from its first request to its reply or failure.
 *
 * <p>Threads: the caller's thread makes it, and may read {@link #isEnded}. All else is the I/O
 * thread's. What it is told from within the endpoint, it acts on in a later command.
 */
final class Call {
  /**
   * What is asked of each replica.
   *
   * @param channel the internal name of the channel of requests
   * @param message with its metadata
   */
  record Terms(long id, String channel, byte[] message, long deadlineNs, double worth) {}

  final Terms terms;
  private final CallTable table;
  private final CompletableFuture<Message> future;
  private final List<String> unasked;
  private final List<Attempt> attempts = new ArrayList<>(1);
  private @Nullable Future<?> hedgeTimer;
  private @Nullable Future<?> deadlineTimer;
  private @Nullable SendException lastFailure;
  private volatile boolean ended;

  /** The request to one replica. It keeps its room until it is settled and no longer awaited. */
  private static final class Attempt {
    final CallMessage message;
    final ReplyTime time;
    boolean awaited = true;
    boolean settled;
    boolean confirmed;
    boolean mayHaveBeenDelivered = true;

    Attempt(CallMessage message, ReplyTime time) {
      this.message = message;
      this.time = time;
    }

    void releaseIfDone() {
      if (settled && !awaited) {
        message.release();
      }
    }
  }

  Call(CallTable table, Terms terms, List<String> unasked, CompletableFuture<Message> future) {
    this.table = table;
    this.terms = terms;
    this.unasked = new ArrayList<>(unasked);
    this.future = future;
  }

  boolean isEnded() {
    return ended;
  }

  /**
   * Asks the cheapest replica that is left and has room. With nothing left to hope for, it fails.
   */
  void askNext() {
    cancel(hedgeTimer);
    while (!ended && !unasked.isEmpty()) {
      Replica cheapest = table.cheapest(unasked, terms);
      unasked.remove(cheapest.peer());
      try {
        ask(table.admit(cheapest.peer(), terms, false));
        scheduleHedge(cheapest);
        return;
      } catch (SendException refusal) {
        lastFailure = refusal;
      }
    }
    if (lastFailure != null && attempts.stream().noneMatch(attempt -> attempt.awaited)) {
      fail(lastFailure);
    }
  }

  void ask(CallMessage message) {
    Attempt attempt = new Attempt(message, table.replyTime(message.peer(), terms.channel()));
    attempts.add(attempt);
    attempt.time.onAsked(NanoClock.nowNs());
    message.setWorth(terms.worth());
    message.setReplacementKey(Long.toString(terms.id()));
    message.whenSettled(failure -> onSettled(attempt, failure));
    table.endpoint.submit(message);
  }

  /** Takes a reply, unless it is from a peer that was not asked. */
  void onReply(Message reply) {
    for (Attempt attempt : attempts) {
      if (attempt.awaited && attempt.message.peer().equals(reply.sender())) {
        onAnswered(attempt);
        end();
        table.callbacks.execute(() -> UserCode.succeed(future, reply));
        return;
      }
    }
  }

  /** The peer has lost what it had. A request that it had not confirmed is sent again. */
  void onPeerLost(String peer, SendException failure) {
    for (Attempt attempt : attempts) {
      if (attempt.confirmed && attempt.message.peer().equals(peer)) {
        table.ioThread.execute(() -> onFailed(attempt, failure));
      }
    }
  }

  /** Fails it for this cause, and says truly whether any replica may have been given it. */
  void fail(SendException cause) {
    if (!ended) {
      end();
      boolean maybe = attempts.stream().anyMatch(attempt -> attempt.mayHaveBeenDelivered);
      var failure = new SendException(cause.reason(), maybe, String.valueOf(cause.getMessage()));
      table.callbacks.execute(() -> UserCode.fail(future, failure));
    }
  }

  /** Waits for nothing more, and withdraws the requests that are still open. */
  void end() {
    ended = true;
    table.remove(this);
    cancel(hedgeTimer);
    cancel(deadlineTimer);
    for (Attempt attempt : attempts) {
      if (attempt.awaited) {
        abandon(attempt);
        table.endpoint.withdraw(attempt.message.peer(), terms.channel(), Long.toString(terms.id()));
      }
    }
  }

  private void scheduleHedge(Replica asked) {
    long patienceNs =
        unasked.isEmpty() ? Time.NEVER : asked.patienceNs(table.cheapest(unasked, terms));
    if (patienceNs != Time.NEVER) {
      hedgeTimer = table.ioThread.executeAfter(patienceNs, this::askNext);
    }
  }

  private void onSettled(Attempt attempt, @Nullable SendException failure) {
    attempt.settled = true;
    attempt.confirmed = failure == null;
    attempt.releaseIfDone();
    if (failure != null) {
      attempt.mayHaveBeenDelivered = failure.mayHaveBeenDelivered();
      table.ioThread.execute(() -> onFailed(attempt, failure));
    } else if (!ended && deadlineTimer == null && terms.deadlineNs() != Time.NEVER) {
      // Until now the endpoint has watched the deadline.
      deadlineTimer =
          table.ioThread.executeAfter(terms.deadlineNs() - NanoClock.nowNs(), this::expire);
    }
  }

  private void expire() {
    fail(
        new SendException(
            SendException.Reason.EXPIRED, true, "the deadline passed before the reply came"));
  }

  private void onFailed(Attempt attempt, SendException failure) {
    if (!attempt.awaited) {
      return;
    }
    switch (failure.reason()) {
      case REJECTED -> {
        onAnswered(attempt);
        fail(failure);
      }
      case EXPIRED, CLOSED -> fail(failure);
      default -> {
        abandon(attempt);
        lastFailure = failure;
        askNext();
      }
    }
  }

  private static void onAnswered(Attempt attempt) {
    long nowNs = NanoClock.nowNs();
    attempt.time.onReplied(nowNs, nowNs - attempt.message.submittedNs());
    attempt.awaited = false;
    attempt.releaseIfDone();
  }

  private static void abandon(Attempt attempt) {
    long nowNs = NanoClock.nowNs();
    attempt.time.onAbandoned(nowNs, nowNs - attempt.message.submittedNs());
    attempt.awaited = false;
    attempt.releaseIfDone();
  }

  private static void cancel(@Nullable Future<?> timer) {
    if (timer != null) {
      timer.cancel(false);
    }
  }
}
