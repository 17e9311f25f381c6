package dev.tactus.sim.world;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.Verdict;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The receiving application of one process, for one channel. It plays a {@link Handler}. */
final class Inbox {
  private record Item(Delivery delivery, int index, Message message) {}

  private final Incarnation process;
  private final String channel;
  private final Queue<Item> queue = new ArrayDeque<>();
  private boolean busy;
  private @Nullable Item stuckOn;

  // Accepted messages are confirmed in runs, as a real driver does.
  private @Nullable Delivery run;
  private int runFrom;
  private int runTo;

  Inbox(Incarnation process, String channel) {
    this.process = process;
    this.channel = channel;
  }

  void add(Delivery delivery, int index, Message message) {
    queue.add(new Item(delivery, index, message));
    rouse();
  }

  void handlerChanged() {
    Item item = stuckOn;
    if (item != null) {
      stuckOn = null;
      finishAfter(0, item, true);
    }
    rouse();
  }

  private Handler handler() {
    return process.host.handlerOf(channel);
  }

  private void rouse() {
    if (!busy && handler().handoverNs() != Time.NEVER) {
      busy = true;
      process.after(handler().handoverNs(), this::work);
    }
  }

  private void work() {
    Handler handler = handler();
    busy = false;
    while (!busy && !queue.isEmpty() && handler.handoverNs() != Time.NEVER) {
      take(queue.remove(), handler);
    }
    confirmRun();
  }

  private void take(Item item, Handler handler) {
    if (item.delivery.deadlineNs() <= process.clockNs()) {
      finish(item, Verdict.DROPPED);
      return;
    }
    process.world.checker.taken(item.message.number());
    item.message.timesTaken++;
    process.host.took(item.message);
    if (handler.workNs() == 0) {
      finish(item, verdict());
    } else if (handler.workNs() == Time.NEVER) {
      busy = true;
      stuckOn = item;
    } else if (handler.concurrent()) {
      finishAfter(process.random.nextLong(2 * handler.workNs()), item, false);
    } else {
      busy = true;
      finishAfter(handler.workNs(), item, true);
    }
  }

  private void finishAfter(long delayNs, Item item, boolean thenGoOn) {
    process.after(
        delayNs,
        () -> {
          finish(item, verdict());
          if (thenGoOn) {
            work();
          }
          confirmRun();
        });
  }

  private Verdict verdict() {
    double rate = handler().rejectRate();
    return rate > 0 && process.random.nextDouble() < rate ? Verdict.REJECTED : Verdict.ACCEPTED;
  }

  private void finish(Item item, Verdict verdict) {
    World world = process.world;
    world.note(process.host, verdict.name(), item.message);
    world.checker.finished(world.nowNs(), item.message.number(), verdict);
    switch (verdict) {
      case ACCEPTED -> extendRun(item);
      case REJECTED ->
          process.call().reject(process.clockNs(), item.delivery, item.index, "not wanted");
      case DROPPED -> process.call().expire(process.clockNs(), item.delivery, item.index);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Two deliveries with equal parts are still two.
  private void extendRun(Item item) {
    if (run != item.delivery || runTo != item.index) {
      confirmRun();
      run = item.delivery;
      runFrom = item.index;
    }
    runTo = item.index + 1;
  }

  private void confirmRun() {
    if (run != null) {
      process.call().confirm(process.clockNs(), run, runFrom, runTo);
      run = null;
    }
  }
}
