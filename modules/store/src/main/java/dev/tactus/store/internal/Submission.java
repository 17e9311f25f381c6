package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.Direction;
import dev.tactus.store.internal.disk.Address;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A shipment of the application in the store's hands. The clerk and the watchdog may both come to
 * an outcome for a message, and the first one counts. A settled shipment's arrays are reused, so
 * the clerk reads them only in {@link #claim}.
 */
final class Submission {
  final Address address;
  final int count;
  final long cost;
  final long submittedNs;
  final long deadlineNs;
  final double worth;
  final boolean untilStored;

  /** Rises in the order of sending. */
  final long number;

  private final Consumer<Submission> onSettled;
  private @Nullable OutboundBatch shipment;
  private @Nullable RangeSet settled;
  private boolean claimed;

  Submission(OutboundBatch shipment, long number, Consumer<Submission> onSettled) {
    this.shipment = shipment;
    this.number = number;
    this.onSettled = onSettled;
    address = new Address(Direction.OUTBOX, shipment.peer(), shipment.channel());
    count = shipment.count();
    cost = shipment.weight(0, count);
    submittedNs = shipment.submittedNs();
    deadlineNs = shipment.deadlineNs();
    worth = shipment.worth();
    untilStored = shipment.isUntilStored();
  }

  /** Copies the payloads for a commit, or returns none if the send has ended. */
  synchronized List<byte[]> claim() {
    if (shipment == null) {
      return List.of();
    }
    List<byte[]> payloads = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      payloads.add(Arrays.copyOfRange(shipment.bytes(), shipment.start(i), shipment.start(i + 1)));
    }
    claimed = true;
    return payloads;
  }

  synchronized boolean isSettled() {
    return shipment == null;
  }

  /** Fails the open messages without the clerk. For the I/O thread. */
  synchronized void abandon(SendException.Reason reason, String words) {
    settle(0, count, new SendException(reason, claimed, words));
  }

  /** Gives those of these messages their outcome that have none yet. For the I/O thread. */
  synchronized void settle(int from, int to, @Nullable SendException failure) {
    OutboundBatch open = shipment;
    if (open == null) {
      return;
    }
    if (settled == null && to - from == count) {
      open.settle(from, to, failure);
    } else {
      settled = settled == null ? new RangeSet() : settled;
      settled.forEachAbsent(from, to, (first, end) -> open.settle((int) first, (int) end, failure));
      settled.add(from, to);
    }
    if (settled == null || settled.covers(0, count)) {
      shipment = null;
      onSettled.accept(this);
    }
  }
}
