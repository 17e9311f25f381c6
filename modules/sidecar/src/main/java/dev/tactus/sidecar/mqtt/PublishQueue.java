package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Passes one client's messages to the node in order, and keeps those that find no room yet. */
final class PublishQueue {
  private final SidecarContext sidecar;
  private final Runnable onDequeued;
  private final Queue<PendingPublish> waiting = new ArrayDeque<>();
  private long bytes;
  private @Nullable CompletableFuture<Void> room;

  PublishQueue(SidecarContext sidecar, Runnable onDequeued) {
    this.sidecar = sidecar;
    this.onDequeued = onDequeued;
  }

  long bytes() {
    return bytes;
  }

  /** Returns false if it can neither be sent nor kept. */
  boolean offer(PendingPublish next) {
    if (waiting.isEmpty() && trySend(next)) {
      return true;
    }
    if (!sidecar.uploads.tryAcquire(next.bytes())) {
      return false;
    }
    waiting.add(next);
    bytes += next.bytes();
    if (room == null) {
      awaitRoom(next);
    }
    return true;
  }

  /** Drops some of the waiting messages, and returns how many. */
  int drop(Predicate<PendingPublish> unwanted) {
    int before = waiting.size();
    for (Iterator<PendingPublish> each = waiting.iterator(); each.hasNext(); ) {
      PendingPublish next = each.next();
      if (unwanted.test(next)) {
        each.remove();
        release(next);
      }
    }
    if (room != null) {
      room.cancel(false);
    }
    return before - waiting.size();
  }

  /** Returns false if it has to wait for room. */
  private boolean trySend(PendingPublish next) {
    Duration left = next.timeLeft();
    if (left != null && (left.isNegative() || left.isZero())) {
      String why = "the message expired while it waited for room";
      next.slot().settle(new SendException(SendException.Reason.EXPIRED, false, why));
      return true;
    }
    SendOptions options =
        left == null ? SendOptions.DEFAULT : SendOptions.DEFAULT.withDeadline(left);
    SendException refusal =
        sidecar.forwarder.send(next.to(), next.payload(), options, next.slot()::settle);
    if (refusal != null && refusal.reason() == SendException.Reason.FULL) {
      return false;
    }
    if (refusal != null) {
      next.slot().settle(refusal);
    }
    return true;
  }

  private void awaitRoom(PendingPublish next) {
    room = sidecar.node.whenRoom(next.to().peer(), next.to().channel(), next.payload().length);
    Duration left = next.timeLeft();
    if (left != null) {
      room.orTimeout(left.toMillis() + 1, TimeUnit.MILLISECONDS);
    }
    room.whenCompleteAsync((free, givenUp) -> sendWaiting(), sidecar.loop);
  }

  private void sendWaiting() {
    room = null;
    for (PendingPublish next = waiting.peek(); next != null; next = waiting.peek()) {
      if (!trySend(next)) {
        awaitRoom(next);
        break;
      }
      release(waiting.remove());
    }
    onDequeued.run();
  }

  private void release(PendingPublish gone) {
    bytes -= gone.bytes();
    sidecar.uploads.release(gone.bytes());
  }
}
