package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.Counters.Count;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** One direction of one client: a chain of toxics, and then the way out. */
final class Lane {
  /** A chain of duplicating toxics doubles at each step. */
  private static final int MAX_COPIES = 16;

  private final long client;
  private final Counters counters;
  private final DelayLine delayLine;
  private final Predicate<ByteBuffer> exit;
  private final List<Stage> stages = new ArrayList<>();
  private long nowNs;
  private int steps;
  private int held;

  Lane(long client, Counters counters, DelayLine delayLine, Predicate<ByteBuffer> exit) {
    this.client = client;
    this.counters = counters;
    this.delayLine = delayLine;
    this.exit = exit;
  }

  /** Adds a toxic at the end, or changes the one of that name in its place. */
  void put(Toxic toxic, long originNs) {
    for (Stage stage : stages) {
      if (stage.toxic().name().equals(toxic.name())) {
        stage.change(toxic, originNs);
        return;
      }
    }
    stages.add(new Stage(toxic, client, originNs));
  }

  void remove(String name) {
    stages.removeIf(stage -> stage.toxic().name().equals(name));
  }

  boolean timedOut(long atNs) {
    return stages.stream().anyMatch(stage -> stage.timedOut(atNs));
  }

  boolean holdsDatagrams() {
    return held > 0;
  }

  void carry(long receivedNs, ByteBuffer datagram) {
    counters.add(Count.RECEIVED_DATAGRAMS, 1);
    counters.add(Count.RECEIVED_BYTES, datagram.remaining());
    nowNs = receivedNs;
    steps = 0;
    pass(0, receivedNs, datagram);
  }

  private void pass(int stage, long atNs, ByteBuffer datagram) {
    if (++steps > MAX_COPIES * (stages.size() + 1)) {
      counters.add(Count.FAILED_DATAGRAMS, 1);
    } else if (stage < stages.size()) {
      if (!stages.get(stage).pass(atNs, datagram, (dueNs, next) -> pass(stage + 1, dueNs, next))) {
        counters.add(Count.DROPPED_DATAGRAMS, 1);
      }
    } else if (atNs == nowNs && held == 0) {
      send(datagram);
    } else if (delayLine.hold(atNs, datagram, this::release)) {
      // Even one that is due now goes this way, so that it cannot pass one that is overdue.
      held++;
    } else {
      counters.add(Count.FAILED_DATAGRAMS, 1);
    }
  }

  private void release(ByteBuffer datagram) {
    held--;
    send(datagram);
  }

  private void send(ByteBuffer datagram) {
    int length = datagram.remaining();
    if (exit.test(datagram)) {
      counters.add(Count.SENT_DATAGRAMS, 1);
      counters.add(Count.SENT_BYTES, length);
    } else {
      counters.add(Count.FAILED_DATAGRAMS, 1);
    }
  }
}
