package dev.tactus.sim.world;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DeliveryHandle;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.HandlerResult;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The receiving application of one process, for one channel. It behaves as a {@link HandlerModel}.
 */
final class ChannelConsumer {
  private record Item(
      Delivery delivery, DeliveryHandle handle, int index, TrackedMessage message) {}

  private final SimProcess process;
  private final String channel;
  private final Queue<Item> queue = new ArrayDeque<>();
  private final Set<Item> withdrawn = new HashSet<>();
  private boolean busy;
  private @Nullable Item stuckOn;

  // Accepted messages are confirmed in runs, as a real driver does.
  private @Nullable Item run;
  private int runFrom;
  private int runTo;

  ChannelConsumer(SimProcess process, String channel) {
    this.process = process;
    this.channel = channel;
  }

  void add(Delivery delivery, DeliveryHandle handle, int index, TrackedMessage message) {
    queue.add(new Item(delivery, handle, index, message));
    wake();
  }

  void withdraw(Delivery.Origin origin, long sequence) {
    for (Item item : queue) {
      if (item.delivery.origin().equals(origin)
          && item.delivery.firstSequence() + item.index == sequence) {
        withdrawn.add(item);
      }
    }
  }

  void handlerChanged() {
    Item item = stuckOn;
    if (item != null) {
      stuckOn = null;
      finishAfter(0, item, true);
    }
    wake();
  }

  private HandlerModel handler() {
    return process.host.handlerOf(channel);
  }

  private void wake() {
    if (!busy && handler().handoffNs() != Time.NEVER) {
      busy = true;
      process.after(handler().handoffNs(), this::work);
    }
  }

  private void work() {
    HandlerModel handler = handler();
    busy = false;
    while (!busy && !queue.isEmpty() && handler.handoffNs() != Time.NEVER) {
      take(queue.remove(), handler);
    }
    confirmRun();
  }

  private void take(Item item, HandlerModel handler) {
    if (!withdrawn.isEmpty() && withdrawn.remove(item)) {
      finish(item, HandlerResult.WITHDRAWN);
      return;
    }
    if (item.delivery.deadlineNs() <= process.clockNs()) {
      finish(item, HandlerResult.DROPPED);
      return;
    }
    process.world.checker.handlerStarted(item.message.number());
    item.message.timesTaken++;
    process.host.onHandlerStarted(item.message);
    if (handler.workNs() == 0) {
      finish(item, result());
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
          finish(item, result());
          if (thenGoOn) {
            work();
          }
          confirmRun();
        });
  }

  private HandlerResult result() {
    double rate = handler().rejectRate();
    return rate > 0 && process.random.nextDouble() < rate
        ? HandlerResult.REJECTED
        : HandlerResult.ACCEPTED;
  }

  private void finish(Item item, HandlerResult result) {
    World world = process.world;
    world.log(process.host, result.name(), item.message);
    world.checker.handlerFinished(world.nowNs(), item.message.number(), result);
    switch (result) {
      case ACCEPTED -> extendRun(item);
      case REJECTED ->
          handleOf(item).reject(process.clockNs(), item.delivery, item.index, "not wanted");
      case WITHDRAWN -> handleOf(item).dropWithdrawn(process.clockNs(), item.delivery, item.index);
      case DROPPED -> handleOf(item).expire(process.clockNs(), item.delivery, item.index);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Two deliveries with equal parts are still two.
  private void extendRun(Item item) {
    if (run == null || run.delivery != item.delivery || runTo != item.index) {
      confirmRun();
      run = item;
      runFrom = item.index;
    }
    runTo = item.index + 1;
  }

  /** Returns the handle for a call, after which the endpoint is polled. */
  private DeliveryHandle handleOf(Item item) {
    process.call();
    return item.handle;
  }

  private void confirmRun() {
    if (run != null) {
      handleOf(run).confirm(process.clockNs(), run.delivery, runFrom, runTo);
      run = null;
    }
  }
}
