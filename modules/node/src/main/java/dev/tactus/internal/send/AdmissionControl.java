package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.internal.threads.SerialExecutor;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Applies back-pressure: a message is sent now, waits for room, or is refused.
 *
 * <p>Threads: any may call it, and all but the I/O thread may block in it. Its own state is two
 * volatile flags; the rest is in the {@link SendBuffer}, under that lock.
 */
public final class AdmissionControl {
  /** With more callbacks queued than this, a channel's senders are pushed back. */
  private static final int MAX_CALLBACK_BACKLOG = 4096;

  private final SendContext context;
  private final SendBuffer buffer;
  private final SendQuota quota;
  private final int largestMessage;
  private final long roomTimeoutNs;
  private volatile boolean closing;
  private volatile boolean terminated;

  public AdmissionControl(SendContext context, Limits limits, SendQuota quota, long roomTimeoutNs) {
    this.quota = quota;
    this.context = context;
    this.roomTimeoutNs = roomTimeoutNs;
    buffer = new SendBuffer(limits, quota, context.scheduler(), context.callbacks());
    largestMessage = limits.largestAcceptable();
  }

  static long cost(int payloadBytes) {
    return Limits.weight(payloadBytes, 1);
  }

  public int largestMessage() {
    return largestMessage;
  }

  /**
   * Takes room for a message, and up to {@code extraBytes} bytes more. Returns null if there is
   * none.
   *
   * @throws SendException if the message is refused for another reason
   */
  @Nullable Reservation tryAdmit(String peer, String channel, int bytes, long extraBytes) {
    CallerKind caller = caller(channel);
    if (isRefusing(caller) || bytes > largestMessage) {
      Names.check("peer", peer);
      Names.check("channel", ChannelKind.userName(channel));
      throw bytes > largestMessage
          ? SendRefusals.tooLarge(bytes, largestMessage)
          : SendRefusals.closed();
    }
    return buffer.tryReserve(peer, channel, caller, cost(bytes), cost(bytes) + extraBytes);
  }

  /**
   * Takes room as {@link #tryAdmit} does, and waits for it unless this is the I/O thread.
   *
   * @throws SendException if the message is refused
   */
  Reservation admit(String peer, String channel, int bytes, long extraBytes, long deadlineNs) {
    Reservation reservation = tryAdmit(peer, channel, bytes, extraBytes);
    if (reservation != null) {
      return reservation;
    }
    context.flush(peer);
    if (context.scheduler().isIoThread()) {
      throw full(peer, channel);
    }
    ReservationRequest request = enqueue(peer, channel, cost(bytes), cost(bytes) + extraBytes);
    long untilDeadlineNs = deadlineNs - NanoClock.nowNs();
    try {
      return request.result().get(Math.min(roomTimeoutNs, untilDeadlineNs), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return cancelOrTake(request, SendRefusals.interrupted(peer));
    } catch (TimeoutException | ExecutionException e) {
      boolean expired = untilDeadlineNs <= roomTimeoutNs;
      return cancelOrTake(request, expired ? SendRefusals.expired(peer) : full(peer, channel));
    }
  }

  /**
   * Takes room for one message, and returns whose it is.
   *
   * @throws SendException if the message is refused
   */
  ChannelAccount admitOne(
      String peer, String channel, int bytes, long deadlineNs, boolean mayWait) {
    Reservation reservation =
        mayWait ? admit(peer, channel, bytes, 0, deadlineNs) : tryAdmit(peer, channel, bytes, 0);
    if (reservation == null) {
      throw full(peer, channel);
    }
    return reservation.account();
  }

  /** Accounts check a name only as they open, and take those of calls too. */
  static void checkUserChannel(String channel) {
    if (ChannelKind.of(channel).isCall()) {
      Names.check("channel", channel);
    }
  }

  /**
   * Refuses a call that the calling thread may no longer begin.
   *
   * @throws SendException if the node is closing
   */
  public void checkOpen() {
    if (isRefusing(caller())) {
      throw SendRefusals.closed();
    }
  }

  public CompletableFuture<Void> whenRoom(String peer, String channel, int bytes) {
    checkUserChannel(channel);
    if (bytes < 0) {
      throw new IllegalArgumentException("a message cannot have " + bytes + " bytes");
    }
    if (bytes > largestMessage) {
      return CompletableFuture.completedFuture(null);
    }
    ReservationRequest request = enqueue(peer, channel, cost(bytes), 0);
    if (request.result().isDone()) {
      return CompletableFuture.completedFuture(null);
    }
    context.flush(peer);
    CompletableFuture<Void> room = new WaitAwareFuture<>(context, peer);
    request
        .result()
        .whenCompleteAsync(
            (reservation, refusal) -> UserCode.complete(room, null), context.callbacks());
    room.whenComplete((done, cancelled) -> buffer.cancel(request, full(peer, channel)));
    return room;
  }

  void release(ChannelAccount account, long bytes) {
    buffer.release(account, bytes);
  }

  /** Frees the room of settled messages, but only after their callbacks if many are queued. */
  void release(ChannelAccount account, long bytes, SerialExecutor callbacks) {
    if (callbacks.backlog() < MAX_CALLBACK_BACKLOG) {
      buffer.release(account, bytes);
    } else {
      buffer.releaseAfter(callbacks, account, bytes);
    }
  }

  /** Notes whether a peer is up, which decides its share. */
  public void setPeerUp(String peer, boolean up) {
    buffer.setPeerUp(peer, up);
    retryWaiting();
  }

  /** Checks the waiting sends again, since a limit has grown. */
  public void retryWaiting() {
    if (buffer.hasWaiting()) {
      context.scheduler().execute(buffer::admitAll);
    }
  }

  SendException full(String peer, String channel) {
    String beside =
        switch (buffer.shortage(peer)) {
          case OWN -> "";
          case OTHER_PEERS -> "; other peers hold most of the node's room";
          case DOWN_PEERS ->
              "; the peer is not up, and other such peers hold most of the room that they share";
        };
    return SendRefusals.full(peer, channel, quota.describe() + beside);
  }

  /** Refuses sends from here on, except those of handlers. */
  public void close() {
    closing = true;
    buffer.failWaiting(this::isRefusing, SendRefusals.closed());
  }

  /** Refuses the sends of handlers too. */
  public void terminate() {
    terminated = true;
    close();
  }

  /** Whether every send has its outcome. */
  public boolean isIdle() {
    return buffer.isEmpty();
  }

  /** A handler that runs during the drain may still finish its work, such as a reply. */
  private boolean isRefusing(CallerKind caller) {
    return closing && (terminated || caller != CallerKind.HANDLER);
  }

  /** A call that has begun may finish during the drain, as a handler may. */
  private CallerKind caller(String channel) {
    return closing && ChannelKind.of(channel).isCall() ? CallerKind.HANDLER : caller();
  }

  private CallerKind caller() {
    if (context.inHandler().getAsBoolean()) {
      return CallerKind.HANDLER;
    }
    return SerialExecutor.isRunningHere() ? CallerKind.CALLBACK : CallerKind.APPLICATION;
  }

  private ReservationRequest enqueue(String peer, String channel, long minBytes, long maxBytes) {
    ReservationRequest request = buffer.enqueue(peer, channel, caller(channel), minBytes, maxBytes);
    if (isRefusing(request.caller())) {
      buffer.cancel(request, SendRefusals.closed());
    }
    return request;
  }

  /** Cancels a request. If it has a result already, that stands, be it room or a refusal. */
  private Reservation cancelOrTake(ReservationRequest request, SendException why) {
    buffer.cancel(request, why);
    try {
      return request.result().join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof SendException refusal ? refusal : why;
    }
  }
}
