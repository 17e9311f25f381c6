package dev.tactus.internal.send;

import dev.tactus.internal.io.IoScheduler;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The pickups of chunks that a flood is still filling. Only so many are made in a millisecond, so a
 * flood on many channels has batches as large as one on few.
 */
final class LingerQueue {
  private static final int PER_MILLISECOND = 64;

  private final IoScheduler turns;
  private final Queue<Runnable> pickups = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean roundComing = new AtomicBoolean();

  LingerQueue(IoScheduler turns) {
    this.turns = turns;
  }

  void add(Runnable pickup) {
    pickups.add(pickup);
    orderRound();
  }

  private void orderRound() {
    if (!pickups.isEmpty() && roundComing.compareAndSet(false, true)) {
      turns.executeSoon(this::round);
    }
  }

  private void round() {
    for (int i = 0; i < PER_MILLISECOND && !pickups.isEmpty(); i++) {
      turns.execute(pickups.remove());
    }
    roundComing.set(false);
    orderRound();
  }
}
