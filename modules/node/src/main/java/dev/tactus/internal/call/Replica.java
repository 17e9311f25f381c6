package dev.tactus.internal.call;

import dev.tactus.protocol.api.CallOutlook;
import dev.tactus.protocol.api.Time;
import java.util.Comparator;

/** One peer that a call may ask, with what asking it is expected to cost at one moment. */
record Replica(String peer, CallOutlook outlook, double expectedNs, double overdueNs) {
  /** Those that are up come first, and then the cheapest, and among free ones the quickest. */
  static final Comparator<Replica> CHEAPEST_FIRST =
      Comparator.comparing((Replica replica) -> !replica.outlook.up())
          .thenComparingDouble(Replica::expectedCost)
          .thenComparingDouble(Replica::expectedNs);

  static Replica of(long nowNs, String peer, CallOutlook outlook, ReplyTime time) {
    long roundTripNs = outlook.roundTripNs();
    return new Replica(
        peer, outlook, time.expectedNs(nowNs, roundTripNs), time.overdueNs(roundTripNs));
  }

  double expectedCost() {
    return outlook.sendCost() + outlook.costPerWaitMs() * expectedNs / Time.MILLISECOND;
  }

  /**
   * Returns how long to wait for this one before the other is asked too, or {@link Time#NEVER}.
   * This is the paper's question of waiting or leaving (section 2). Until a reply is overdue, it is
   * still to be expected. After that, a replica that has been silent for a time t is expected to
   * stay so for as long again, which costs c-wait · t. So it waits until that exceeds the expected
   * cost of the other.
   */
  long patienceNs(Replica other) {
    double breakEvenNs =
        other.expectedCost() == 0
            ? 0
            : other.expectedCost() / outlook.costPerWaitMs() * Time.MILLISECOND;
    return (long) Math.min(Math.max(overdueNs, breakEvenNs), (double) Time.NEVER);
  }
}
