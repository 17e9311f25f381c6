package dev.tactus.sidecar.mailbox;

import dev.tactus.PendingMessage;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Lends each incoming message to one taker at a time, until it has a verdict. A stream stays with
 * its taker while that one holds any of its letters, so that those it gives back are still the next
 * to be offered. The node's credit bounds what is here, since none of it is confirmed yet.
 */
public final class Mailbox {
  /**
   * The mailbox at one moment.
   *
   * @param reoffered how often a letter came back from its taker, since the start
   * @param oldestWaitMs how long the oldest waiting letter has been here
   */
  public record Figures(long waiting, long leased, long reoffered, double oldestWaitMs) {}

  private final Map<Filter, Stream> streams = new HashMap<>();
  private final Index<Stream> parked = new Index<>();
  private final Index<Taker> takers = new Index<>();
  private final Map<String, Letter> receipts = new HashMap<>();
  private long arrivals;
  private long unsettled;
  private long held;
  private long returns;
  private boolean stopped;

  public void arrive(PendingMessage message) {
    Stream stream =
        streams.computeIfAbsent(
            new Filter(message.sender(), message.channel()),
            key -> new Stream(message.sender(), message.channel()));
    stream.add(new Letter(message, stream, arrivals++));
    unsettled++;
    if (!stream.parked) {
      offer(stream);
    }
  }

  /** Gives a taker what waits and what comes, until it has no room or withdraws. */
  public void enlist(Taker taker) {
    if (!taker.hasRoom()) {
      return;
    }
    takers.add(taker.filters(), taker);
    for (Filter filter : taker.filters()) {
      // A stream that is parked again goes to the back, so each has its turn.
      for (int left = parked.under(filter).size(); left > 0 && taker.hasRoom(); left--) {
        offer(parked.under(filter).iterator().next());
      }
    }
  }

  /** Gives a taker nothing more. It keeps what it holds. */
  public void withdraw(Taker taker) {
    takers.remove(taker.filters(), taker);
  }

  /** Offers again those of the letters that this taker still holds. */
  public void giveBack(Taker taker, Collection<Letter> letters) {
    Set<Stream> touched = new LinkedHashSet<>();
    for (Letter letter : letters) {
      if (letter.holder == taker) {
        letter.stream.endLoan(letter);
        letter.returned = true;
        letter.stream.add(letter);
        touched.add(letter.stream);
        held--;
        returns++;
      }
    }
    touched.forEach(this::offer);
  }

  /** Returns the id by which {@link #find} knows a letter until it has its verdict. */
  public String receipt(Letter letter) {
    String id = letter.message.id();
    if (!letter.settled) {
      letter.receipt = id;
      receipts.put(id, letter);
    }
    return id;
  }

  public @Nullable Letter find(String receipt) {
    return receipts.get(receipt);
  }

  /** Lets the send succeed. The future completes once the node has recorded that. */
  public CompletableFuture<Void> confirm(Letter letter) {
    CompletableFuture<Void> recorded = letter.message.confirm();
    settle(letter);
    return recorded;
  }

  /** Fails the send. The future completes once the node has recorded that. */
  public CompletableFuture<Void> reject(Letter letter, String reason) {
    CompletableFuture<Void> recorded = letter.message.reject(reason);
    settle(letter);
    return recorded;
  }

  /** Lends nothing more. What waits stays with its senders, for the next process. */
  public void stop() {
    stopped = true;
  }

  public boolean hasLoans() {
    return held > 0;
  }

  /** Drops the expired letters at the front of each stream, and counts what is left. */
  public Figures tidy() {
    long nowNs = System.nanoTime();
    long oldestNs = 0;
    for (Stream stream : List.copyOf(streams.values())) {
      Letter first = firstAlive(stream);
      if (first == null) {
        offer(stream);
      } else {
        oldestNs = Math.max(oldestNs, nowNs - first.arrivedNs);
      }
    }
    return new Figures(unsettled - held, held, returns, oldestNs / 1e6);
  }

  private void settle(Letter letter) {
    if (letter.settled) {
      return;
    }
    Taker holder = letter.holder;
    if (holder == null) {
      letter.stream.remove(letter);
    } else {
      letter.stream.endLoan(letter);
      held--;
      holder.settled(letter);
    }
    forget(letter);
    if (!letter.stream.isHeld()) {
      offer(letter.stream);
    }
  }

  private void forget(Letter letter) {
    letter.settled = true;
    unsettled--;
    if (letter.receipt != null) {
      receipts.remove(letter.receipt, letter);
    }
  }

  /** Lends a stream's letters while there are takers, and parks it if some are left. */
  private void offer(Stream stream) {
    if (stream.parked) {
      stream.parked = false;
      parked.remove(stream.filters, stream);
    }
    for (Letter letter = firstAlive(stream); letter != null; letter = firstAlive(stream)) {
      Taker taker = stopped ? null : takerOf(stream);
      if (taker == null) {
        stream.parked = true;
        parked.add(stream.filters, stream);
        return;
      }
      lend(letter, taker);
    }
    if (!stream.isHeld()) {
      streams.remove(stream.key());
    }
  }

  private void lend(Letter letter, Taker taker) {
    boolean newTurn = !letter.stream.isHeld();
    letter.stream.lend(letter, taker);
    held++;
    taker.take(letter);
    if (!taker.hasRoom()) {
      withdraw(taker);
    } else if (newTurn) {
      for (Filter filter : letter.stream.filters) {
        takers.moveToBack(filter, taker);
      }
    }
  }

  private @Nullable Taker takerOf(Stream stream) {
    for (Filter filter : stream.filters) {
      for (Taker taker : takers.under(filter)) {
        if (stream.isOpenTo(taker) && taker.hasRoom()) {
          return taker;
        }
      }
    }
    return null;
  }

  private @Nullable Letter firstAlive(Stream stream) {
    Letter first = stream.first();
    while (first != null && first.message.dropIfExpired()) {
      stream.remove(first);
      forget(first);
      first = stream.first();
    }
    return first;
  }
}
