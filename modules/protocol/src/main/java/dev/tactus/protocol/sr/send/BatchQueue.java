package dev.tactus.protocol.sr.send;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A queue of batches with binary search. Settled batches are removed, wherever they stand. */
final class BatchQueue {
  private final List<@Nullable PendingBatch> items = new ArrayList<>();
  private int head;
  private int settledSinceSweep;

  int size() {
    return items.size() - head;
  }

  boolean isEmpty() {
    return size() == 0;
  }

  PendingBatch get(int index) {
    return Objects.requireNonNull(items.get(head + index));
  }

  void add(PendingBatch batch) {
    items.add(batch);
  }

  void removeFirst() {
    do {
      items.set(head++, null);
    } while (!isEmpty() && get(0).isSettled());
    if (head > size()) {
      items.subList(0, head).clear();
      head = 0;
    }
  }

  /** Tidies up after a batch has settled. The first one is never a settled one. */
  void onSettled() {
    if (!isEmpty() && get(0).isSettled()) {
      removeFirst();
    } else if (++settledSinceSweep > size() / 2 + 16) {
      items.removeIf(batch -> batch == null || batch.isSettled());
      head = 0;
      settledSinceSweep = 0;
    }
  }

  /** Removes and returns the unsettled batches. */
  List<PendingBatch> takeAll() {
    List<PendingBatch> open = unsettled();
    items.clear();
    head = 0;
    return open;
  }

  List<PendingBatch> unsettled() {
    List<PendingBatch> open = new ArrayList<>(size());
    for (int i = 0; i < size(); i++) {
      if (!get(i).isSettled()) {
        open.add(get(i));
      }
    }
    return open;
  }

  /** Returns the index of the first batch that ends after a position, or the size. */
  int indexAtPosition(long position) {
    return firstWhere(batch -> batch.end > position);
  }

  /** Returns the batch that covers a position, unless that is settled. */
  @Nullable PendingBatch unsettledAt(long position) {
    int at = indexAtPosition(position);
    return at < size() && get(at).start <= position && !get(at).isSettled() ? get(at) : null;
  }

  /** Returns the index of the first batch that ends after a sequence, or the size. */
  int indexAtSequence(long sequence) {
    return firstWhere(batch -> batch.firstSequence + batch.count > sequence);
  }

  private int firstWhere(Predicate<PendingBatch> passed) {
    int low = 0;
    int high = size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (passed.test(get(middle))) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
