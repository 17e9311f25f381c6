package dev.tactus;

import java.util.Map;
import java.util.OptionalLong;

/** What a node has counted and estimated, at one moment. It is immutable. */
public interface Ledger {
  /** Returns each known peer's page, sorted by name. */
  Map<String, PeerLedger> peers();

  /** Returns the node's named links, in the order in which they were given. */
  default Map<String, LinkStats> links() {
    return Map.of();
  }

  /**
   * Returns the counts of incoming datagrams that were dropped, by reason: {@code unreadable},
   * {@code otherVersion}, {@code wrongKey}, {@code wrongName}, {@code unknownConnection}, {@code
   * duplicate}, {@code violation}, {@code overload}, {@code nameInUse} and {@code untrusted}. Later
   * releases may add to them.
   */
  Map<String, Long> datagramsDropped();

  /** Returns {@code epoll} or {@code nio}. */
  String transport();

  /** Returns the size of the socket's receive buffer, as the kernel granted it. */
  int receiveBufferBytes();

  /** Returns the size of the socket's send buffer, as the kernel granted it. */
  int sendBufferBytes();

  /** Returns whether runs of datagrams are handed to the kernel as one. */
  boolean segmentationOffload();

  /** Returns how many datagrams the system refused to send. Each is treated as lost. */
  long sendErrors();

  /**
   * Returns the IP bytes that the {@link Budget} allows in one period. It and the other figures of
   * the budget are empty without one.
   */
  default OptionalLong budgetBytes() {
    return OptionalLong.empty();
  }

  /** Returns the length of the budget's period. */
  default OptionalLong budgetPeriodMs() {
    return OptionalLong.empty();
  }

  /**
   * Returns the IP bytes of the last period, which moves on in 32 steps. With a store, those of
   * earlier processes count too.
   */
  default OptionalLong budgetSpentBytes() {
    return OptionalLong.empty();
  }

  /**
   * Returns what a period will take at the rate of the last two of those steps. It is at most the
   * budget, which the node keeps to.
   */
  default OptionalLong budgetForecastBytes() {
    return OptionalLong.empty();
  }

  /** Returns how far spending is ahead of the budget's pace, which sets the price of a byte. */
  default OptionalLong budgetAheadBytes() {
    return OptionalLong.empty();
  }

  /**
   * Returns all of this as one JSON object, whose keys are the names of these methods and those of
   * the types that they return. It is what {@code --report} writes.
   */
  String toJson();
}
