package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.ProxyCounters.Count;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * The toxics of one client in one direction, applied in order before a datagram is sent. Only the
 * event loop uses it.
 */
final class ToxicChain {
  /** A chain of duplicating toxics doubles at each step. */
  private static final int MAX_COPIES = 16;

  private final long client;
  private final ProxyCounters counters;
  private final DelayLine delayLine;
  private final Predicate<ByteBuffer> output;
  private final List<ToxicStage> stages = new ArrayList<>();
  private long nowNs;
  private int steps;
  private int held;

  ToxicChain(
      long client, ProxyCounters counters, DelayLine delayLine, Predicate<ByteBuffer> output) {
    this.client = client;
    this.counters = counters;
    this.delayLine = delayLine;
    this.output = output;
  }

  /** Adds a toxic at the end, or changes the one of that name in its place. */
  void put(Toxic toxic, long originNs) {
    for (ToxicStage stage : stages) {
      if (stage.toxic().name().equals(toxic.name())) {
        stage.change(toxic, originNs);
        return;
      }
    }
    stages.add(new ToxicStage(toxic, client, originNs));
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

  void forward(long receivedNs, ByteBuffer datagram) {
    counters.add(Count.RECEIVED_DATAGRAMS, 1);
    counters.add(Count.RECEIVED_BYTES, datagram.remaining());
    nowNs = receivedNs;
    steps = 0;
    applyFrom(0, receivedNs, datagram);
  }

  private void applyFrom(int stage, long atNs, ByteBuffer datagram) {
    if (++steps > MAX_COPIES * (stages.size() + 1)) {
      counters.add(Count.FAILED_DATAGRAMS, 1);
    } else if (stage < stages.size()) {
      if (!stages
          .get(stage)
          .process(atNs, datagram, (dueNs, next) -> applyFrom(stage + 1, dueNs, next))) {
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
    if (output.test(datagram)) {
      counters.add(Count.SENT_DATAGRAMS, 1);
      counters.add(Count.SENT_BYTES, length);
    } else {
      counters.add(Count.FAILED_DATAGRAMS, 1);
    }
  }
}
