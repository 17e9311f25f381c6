package dev.tactus.protocol.sr.send;

import java.util.Collections;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The streams that wait for a turn at the link, in the order that costs least: the one whose
 * waiting costs most for each byte goes first (the cμ rule). Costs are rounded down to a power of
 * two, and equals take turns. So that none starves, one turn in {@value #OLDEST_EVERY} goes to the
 * stream that has waited longest.
 */
final class StreamQueue {
  private static final int OLDEST_EVERY = 16;

  private static final Comparator<SendStream> OLDEST_FIRST =
      Comparator.comparingLong(stream -> stream.ticket);
  private static final Comparator<SendStream> URGENT_FIRST =
      Comparator.<SendStream>comparingInt(stream -> -stream.priority).thenComparing(OLDEST_FIRST);

  private final PriorityQueue<SendStream> waiting = new PriorityQueue<>(1, URGENT_FIRST);
  private long tickets;
  private int turns;

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  int size() {
    return waiting.size();
  }

  /** Adds a stream behind its equals, unless it already waits. */
  void add(SendStream stream) {
    if (stream.ticket == 0) {
      stream.ticket = ++tickets;
      stream.priority = Math.getExponent(stream.channel.urgency());
      waiting.add(stream);
    }
  }

  /** Returns the stream whose turn it is. Those ahead of it that have nothing to send drop out. */
  @Nullable SendStream peekReady() {
    while (!waiting.isEmpty()) {
      SendStream next =
          turns == OLDEST_EVERY - 1 ? Collections.min(waiting, OLDEST_FIRST) : waiting.element();
      if (next.isReady()) {
        return next;
      }
      remove(next);
    }
    return null;
  }

  /** Ends a stream's turn. It waits for another if it has more to send, which this returns. */
  boolean endTurn(SendStream stream) {
    turns = (turns + 1) % OLDEST_EVERY;
    remove(stream);
    boolean ready = stream.isReady();
    if (ready) {
      add(stream);
    }
    return ready;
  }

  /** Lets its equals be asked first whether they are ready. */
  void moveToBack(SendStream stream) {
    remove(stream);
    add(stream);
  }

  /** Returns any waiting stream that passes a test, out of turn. */
  @Nullable SendStream find(Predicate<SendStream> test) {
    return waiting.stream().filter(test).findFirst().orElse(null);
  }

  private void remove(SendStream stream) {
    waiting.remove(stream);
    stream.ticket = 0;
  }
}
