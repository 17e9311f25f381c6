package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.internal.threads.SerialExecutor;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Decides whether a message may be sent now, after a wait for room, or not at all. */
final class AdmissionControl {
  /** Beyond this, a callback that blocks pushes back on its channel's senders. */
  private static final int MOST_CALLBACKS_BEHIND = 4096;

  private final SendContext context;
  private final SendBuffer budget;
  private final SendQuota quota;
  private final int largestMessage;
  private final long roomTimeoutNs;
  private volatile boolean closing;
  private volatile boolean ended;

  AdmissionControl(SendContext context, Limits limits, SendQuota quota, long roomTimeoutNs) {
    this.quota = quota;
    this.context = context;
    this.roomTimeoutNs = roomTimeoutNs;
    budget = new SendBuffer(limits, quota, context.turns(), context.callbacks());
    largestMessage = limits.largestAcceptable();
  }

  static long cost(int payloadBytes) {
    return Limits.weight(payloadBytes, 1);
  }

  int largestMessage() {
    return largestMessage;
  }

  /**
   * Takes room for a message, and up to {@code spare} bytes more. Returns null if there is none.
   *
   * @throws SendException if the message is refused for another reason
   */
  @Nullable Reservation tryAdmit(String peer, String channel, int bytes, long spare) {
    CallerKind caller = caller();
    if (isRefusing(caller) || bytes > largestMessage) {
      Names.check("peer", peer);
      Names.check("channel", channel);
      throw bytes > largestMessage
          ? SendRefusals.tooLarge(bytes, largestMessage)
          : SendRefusals.closed();
    }
    return budget.tryTake(peer, channel, caller, cost(bytes), cost(bytes) + spare);
  }

  /**
   * Takes room as {@link #tryAdmit} does, and waits for it unless this is the I/O thread.
   *
   * @throws SendException if the message is refused
   */
  Reservation admit(String peer, String channel, int bytes, long spare, long deadlineNs) {
    Reservation grant = tryAdmit(peer, channel, bytes, spare);
    if (grant != null) {
      return grant;
    }
    context.hurry(peer);
    if (context.turns().isIoThread()) {
      throw full(peer, channel);
    }
    ReservationRequest claim = claim(peer, channel, cost(bytes), cost(bytes) + spare);
    long untilDeadlineNs = deadlineNs - NanoClock.nowNs();
    try {
      return claim.answer().get(Math.min(roomTimeoutNs, untilDeadlineNs), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return giveUp(claim, SendRefusals.interrupted(peer));
    } catch (TimeoutException | ExecutionException e) {
      boolean expired = untilDeadlineNs <= roomTimeoutNs;
      return giveUp(claim, expired ? SendRefusals.expired(peer) : full(peer, channel));
    }
  }

  CompletableFuture<Void> whenRoom(String peer, String channel, int bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("a message cannot have " + bytes + " bytes");
    }
    if (bytes > largestMessage) {
      return CompletableFuture.completedFuture(null);
    }
    ReservationRequest claim = claim(peer, channel, cost(bytes), 0);
    if (claim.answer().isDone()) {
      return CompletableFuture.completedFuture(null);
    }
    context.hurry(peer);
    CompletableFuture<Void> room = new WaitAwareFuture<>(context, peer);
    claim
        .answer()
        .whenCompleteAsync((grant, refusal) -> UserCode.complete(room, null), context.callbacks());
    room.whenComplete((done, cancelled) -> budget.withdraw(claim, full(peer, channel)));
    return room;
  }

  void release(ChannelAccount lane, long bytes) {
    budget.release(lane, bytes);
  }

  /** Frees settled messages' room, but behind their callbacks if those are far behind. */
  void release(ChannelAccount lane, long bytes, SerialExecutor callbacks) {
    if (callbacks.backlog() < MOST_CALLBACKS_BEHIND) {
      budget.release(lane, bytes);
    } else {
      budget.releaseBehind(callbacks, lane, bytes);
    }
  }

  void setUp(String peer, boolean up) {
    budget.setUp(peer, up);
    reconsider();
  }

  void reconsider() {
    if (budget.hasClaims()) {
      context.turns().execute(budget::admitAll);
    }
  }

  SendException full(String peer, String channel) {
    String beside =
        switch (budget.shortage(peer)) {
          case OWN -> "";
          case OTHER_PEERS -> "; other peers hold most of the node's room";
          case ABSENT_PEERS ->
              "; the peer is not up, and other such peers hold most of the room that they share";
        };
    return SendRefusals.full(peer, channel, quota.describe() + beside);
  }

  void close() {
    closing = true;
    budget.failClaims(this::isRefusing, SendRefusals.closed());
  }

  void end() {
    ended = true;
    close();
  }

  boolean isEmpty() {
    return budget.isEmpty();
  }

  /** A handler that runs during the drain may still finish its work, such as a reply. */
  private boolean isRefusing(CallerKind caller) {
    return closing && (ended || caller != CallerKind.HANDLER);
  }

  private CallerKind caller() {
    if (context.inHandler().getAsBoolean()) {
      return CallerKind.HANDLER;
    }
    return SerialExecutor.isRunningHere() ? CallerKind.CALLBACK : CallerKind.APPLICATION;
  }

  private ReservationRequest claim(String peer, String channel, long least, long most) {
    ReservationRequest claim = budget.claim(peer, channel, caller(), least, most);
    if (isRefusing(claim.caller())) {
      budget.withdraw(claim, SendRefusals.closed());
    }
    return claim;
  }

  /** An answer that came first stands, be it room or another refusal. */
  private Reservation giveUp(ReservationRequest claim, SendException why) {
    budget.withdraw(claim, why);
    try {
      return claim.answer().join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof SendException refusal ? refusal : why;
    }
  }
}
