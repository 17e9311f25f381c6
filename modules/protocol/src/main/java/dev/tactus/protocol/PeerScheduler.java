package dev.tactus.protocol;

import dev.tactus.protocol.api.Time;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Decides which peer is polled next: those that were woken, round-robin, and then by their timers.
 */
final class PeerScheduler {
  private final ArrayDeque<Slot> ready = new ArrayDeque<>();
  private final TreeSet<Slot> timers =
      new TreeSet<>(
          Comparator.<Slot>comparingLong(slot -> slot.dueNs).thenComparingLong(slot -> slot.order));
  private long slots;

  /** One peer's entry. */
  final class Slot {
    private final Peer peer;
    private final long order = slots++;
    private long dueNs = Time.NEVER;
    private boolean queued;
    private boolean cancelled;

    Slot(Peer peer) {
      this.peer = peer;
    }

    void wake() {
      if (!queued && !cancelled) {
        queued = true;
        ready.add(this);
      }
    }

    void wakeAt(long deadlineNs) {
      if (deadlineNs != dueNs) {
        timers.remove(this);
        dueNs = deadlineNs;
        if (deadlineNs != Time.NEVER) {
          timers.add(this);
        }
      }
    }

    void cancel() {
      cancelled = true;
      wakeAt(Time.NEVER);
    }
  }

  void wakeDue(long nowNs) {
    while (!timers.isEmpty() && timers.first().dueNs <= nowNs) {
      Slot slot = timers.first();
      slot.wakeAt(Time.NEVER);
      slot.wake();
    }
  }

  @Nullable Peer next() {
    for (Slot slot = ready.poll(); slot != null; slot = ready.poll()) {
      slot.queued = false;
      if (!slot.cancelled) {
        return slot.peer;
      }
    }
    return null;
  }

  long deadlineNs(long nowNs) {
    if (!ready.isEmpty()) {
      return nowNs;
    }
    return timers.isEmpty() ? Time.NEVER : timers.first().dueNs;
  }
}
