package dev.tactus.internal.send;

import dev.tactus.internal.io.IoScheduler;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Delays the collection of chunks that are still filling under load. It collects only so many in a
 * millisecond, so that batches are as large on many channels as on few.
 *
 * <p>Threads: senders add without a lock, and a timer on the I/O thread collects.
 */
final class LingerQueue {
  private static final int PER_MILLISECOND = 64;

  private final IoScheduler scheduler;
  private final Queue<Runnable> collectTasks = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean tickScheduled = new AtomicBoolean();

  LingerQueue(IoScheduler scheduler) {
    this.scheduler = scheduler;
  }

  void add(Runnable collect) {
    collectTasks.add(collect);
    scheduleTick();
  }

  private void scheduleTick() {
    if (!collectTasks.isEmpty() && tickScheduled.compareAndSet(false, true)) {
      scheduler.executeSoon(this::tick);
    }
  }

  private void tick() {
    for (int i = 0; i < PER_MILLISECOND && !collectTasks.isEmpty(); i++) {
      scheduler.execute(collectTasks.remove());
    }
    tickScheduled.set(false);
    scheduleTick();
  }
}
