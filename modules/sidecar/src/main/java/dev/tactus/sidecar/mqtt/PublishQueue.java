package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Passes one client's messages to the node, and keeps those that find no room yet, or whose peer
 * has yet to call. Each peer and channel keeps its order, and none waits for another.
 */
final class PublishQueue {
  /** How much may wait beside the first message that had to. */
  private static final int EXTRA_BYTES = 1 << 16;

  private static final int CALL_POLL_MS = 250;

  /** What waits for one destination. */
  private static final class Backlog {
    final Queue<PendingPublish> messages = new ArrayDeque<>();
    final boolean beganWithoutPeer;
    @Nullable CompletableFuture<Void> room;

    Backlog(boolean beganWithoutPeer) {
      this.beganWithoutPeer = beganWithoutPeer;
    }
  }

  private final SidecarContext sidecar;
  private final AwaitedPeers peers;
  private final Runnable onDequeued;
  private final Map<Destination, Backlog> backlogs = new HashMap<>();
  private long bytes;
  private long maxBytes;
  private int withReceipts;

  PublishQueue(SidecarContext sidecar, AwaitedPeers peers, Runnable onDequeued) {
    this.sidecar = sidecar;
    this.peers = peers;
    this.onDequeued = onDequeued;
  }

  boolean isEmpty() {
    return bytes == 0;
  }

  /** Whether it could keep another message of this size. */
  boolean hasRoomFor(int more) {
    return bytes == 0 || bytes + more <= maxBytes;
  }

  /** Whether the client waits for the acknowledgement of any message that waits here. */
  boolean holdsReceipts() {
    return withReceipts > 0;
  }

  /** Returns false if it can neither be sent nor kept. */
  boolean offer(PendingPublish next) {
    Backlog backlog = backlogs.get(next.to());
    if (backlog == null && trySend(next)) {
      return true;
    }
    if (!sidecar.uploads.tryAcquire(next.bytes())) {
      return false;
    }
    if (bytes == 0) {
      maxBytes = (long) next.bytes() + EXTRA_BYTES;
    }
    bytes += next.bytes();
    withReceipts += next.receipt() == null ? 0 : 1;
    if (backlog == null) {
      backlog = new Backlog(peers.mustWait(next));
      if (backlog.beganWithoutPeer) {
        peers.onWaiting(next.to().peer());
      }
      backlogs.put(next.to(), backlog);
      awaitRoom(backlog, next);
    }
    backlog.messages.add(next);
    PublishReceipt receipt = next.receipt();
    if (receipt != null && backlog.beganWithoutPeer) {
      receipt.defer();
    }
    return true;
  }

  /** Takes out some of the waiting messages, and returns them. */
  List<PendingPublish> remove(Predicate<PendingPublish> unwanted) {
    List<PendingPublish> removed = new ArrayList<>();
    for (Backlog backlog : backlogs.values()) {
      for (Iterator<PendingPublish> each = backlog.messages.iterator(); each.hasNext(); ) {
        PendingPublish next = each.next();
        if (unwanted.test(next)) {
          each.remove();
          release(next);
          removed.add(next);
        }
      }
      if (backlog.room != null) {
        backlog.room.cancel(false);
      }
    }
    return removed;
  }

  /** Returns false if it has to wait. */
  private boolean trySend(PendingPublish next) {
    Duration left = next.timeLeft();
    if (left != null && (left.isNegative() || left.isZero())) {
      String why = "the message expired while it waited for room, or for its peer";
      next.outcome().accept(new SendException(SendException.Reason.EXPIRED, false, why));
      return true;
    }
    SendOptions options = left == null ? next.options() : next.options().withDeadline(left);
    if (peers.mustWait(next)) {
      return false;
    }
    if (sidecar.expectsCall(next.to().peer())) {
      options = options.untilStored();
    }
    Consumer<@Nullable SendException> outcome = peers.outcomeOf(next);
    SendException refusal = sidecar.forwarder.send(next.to(), next.payload(), options, outcome);
    if (refusal != null && refusal.reason() == SendException.Reason.FULL) {
      return false;
    }
    if (refusal != null) {
      outcome.accept(refusal);
    }
    return true;
  }

  private void awaitRoom(Backlog backlog, PendingPublish next) {
    Destination to = next.to();
    int size = Math.min(next.messageBytes(), sidecar.node.maxMessageBytes());
    backlog.room =
        peers.mustWait(next)
            ? new CompletableFuture<Void>()
                .completeOnTimeout(null, CALL_POLL_MS, TimeUnit.MILLISECONDS)
            : sidecar.node.whenRoom(to.peer(), to.channel(), size);
    Duration left = next.timeLeft();
    if (left != null) {
      backlog.room.orTimeout(left.toMillis() + 1, TimeUnit.MILLISECONDS);
    }
    backlog.room.whenCompleteAsync((free, givenUp) -> sendWaiting(to, backlog), sidecar.loop);
  }

  private void sendWaiting(Destination to, Backlog backlog) {
    Queue<PendingPublish> messages = backlog.messages;
    while (!messages.isEmpty() && trySend(messages.element())) {
      PendingPublish sent = messages.remove();
      release(sent);
      PublishReceipt receipt = sent.receipt();
      if (receipt != null && backlog.beganWithoutPeer) {
        receipt.rejoin();
      }
    }
    if (messages.isEmpty()) {
      backlogs.remove(to);
    } else {
      awaitRoom(backlog, messages.element());
    }
    onDequeued.run();
  }

  private void release(PendingPublish gone) {
    bytes -= gone.bytes();
    withReceipts -= gone.receipt() == null ? 0 : 1;
    sidecar.uploads.release(gone.bytes());
  }
}
