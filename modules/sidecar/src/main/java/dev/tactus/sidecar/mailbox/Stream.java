package dev.tactus.sidecar.mailbox;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The letters of one sender on one channel. */
final class Stream {
  final List<Filter> filters;
  boolean parked;

  private final Queue<Letter> fresh = new ArrayDeque<>();
  private final Queue<Letter> returned =
      new PriorityQueue<>(1, Comparator.comparingLong(letter -> letter.serial));
  private int held;

  /** Whoever holds all of the held letters, or null if there is no such taker. */
  private @Nullable Taker soleHolder;

  Stream(String sender, String channel) {
    filters = Filter.selecting(sender, channel);
  }

  Filter key() {
    return filters.get(0);
  }

  void add(Letter letter) {
    (letter.returned ? returned : fresh).add(letter);
  }

  /** Returns the oldest waiting letter. */
  @Nullable Letter first() {
    return returned.isEmpty() ? fresh.peek() : returned.peek();
  }

  void remove(Letter waiting) {
    (waiting.returned ? returned : fresh).remove(waiting);
  }

  boolean isOpenTo(Taker taker) {
    return held == 0 || soleHolder == taker || !taker.keepsOrder();
  }

  void lend(Letter letter, Taker taker) {
    remove(letter);
    soleHolder = held == 0 || soleHolder == taker ? taker : null;
    held++;
    letter.holder = taker;
  }

  void endLoan(Letter letter) {
    letter.holder = null;
    if (--held == 0) {
      soleHolder = null;
    }
  }

  boolean isHeld() {
    return held > 0;
  }
}
