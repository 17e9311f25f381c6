package dev.tactus.sim;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.sim.world.CostMeter;
import java.util.List;
import java.util.Locale;

/**
 * What a {@link Simulation} measured after its warm-up. Datagrams and bytes are those of both
 * directions, the lost ones too. A wait runs from the send until the message can be handed to its
 * handler.
 */
public final class Measurement {
  private final CostMeter.Reading reading;
  private final Bill bill;
  private final double predicted;
  private final int refused;
  private final PeerReport.Repair repairBefore;
  private final PeerReport report;

  /** The price of waiting, and each link's traffic at its own prices. */
  record Bill(Prices prices, List<LinkUsage> links) {}

  Measurement(
      CostMeter.Reading reading,
      Bill bill,
      double predicted,
      int refused,
      PeerReport.Repair repairBefore,
      PeerReport report) {
    this.repairBefore = repairBefore;
    this.reading = reading;
    this.bill = bill;
    this.predicted = predicted;
    this.refused = refused;
    this.report = report;
  }

  /** Returns how many messages were sent. */
  public long messages() {
    return reading.messages();
  }

  /**
   * Returns how many of them had not come when the run ended. Their waits count only until then, so
   * if there are any, the true waits and cost are higher.
   */
  public long undelivered() {
    return reading.missing();
  }

  /** Returns how many further sends were pushed back, because 64 MiB were unconfirmed. */
  public long refused() {
    return refused;
  }

  /** Returns how many datagrams were sent, for every purpose. */
  public long datagrams() {
    return reading.datagrams();
  }

  /** Returns the bytes of UDP payload. */
  public long bytes() {
    return reading.bytes();
  }

  /** Returns how many of those bytes were coded repair. */
  public long repairBytes() {
    return report.traffic().repair().bytesSent() - repairBefore.bytesSent();
  }

  /** Returns how many lost datagrams the receiver recovered from that repair. */
  public long datagramsRecovered() {
    return report.traffic().repair().recoveredByPeer() - repairBefore.recoveredByPeer();
  }

  /** Returns the mean wait of a message. */
  public double meanWaitMs() {
    return reading.meanWaitMs();
  }

  /**
   * Returns the wait that a share of the messages stayed within, such as 0.99.
   *
   * @throws IllegalArgumentException if the share is not from 0 to 1
   */
  public double waitMs(double quantile) {
    if (!(quantile >= 0 && quantile <= 1)) {
      throw new IllegalArgumentException("a quantile must be from 0 to 1, but is " + quantile);
    }
    return reading.waitMs(quantile);
  }

  /** Returns the measured cost of one message, the paper's c^avg, at each link's prices. */
  public double costPerMessage() {
    double sending = links().stream().mapToDouble(LinkUsage::sendingCost).sum();
    return sending / (double) Math.max(1, messages()) + bill.prices().bill(0, 0, meanWaitMs());
  }

  /** Returns what each of the sender's links carried, in the order in which they were given. */
  public List<LinkUsage> links() {
    return bill.links();
  }

  /** Returns what the sender's plans predicted for one message, as a mean over the same time. */
  public double predictedCostPerMessage() {
    return predicted;
  }

  /** Returns the period δ that the sender asked for at the end. */
  public double requestedHeartbeatMs() {
    return report.link().requestedHeartbeatMs();
  }

  /** Returns the sender's last plan and its reason, in one sentence. */
  public String reason() {
    return report.bill().reason();
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d messages, %d datagrams, mean wait %.2f ms, cost %.2f each (predicted %.2f)",
        messages(),
        datagrams(),
        meanWaitMs(),
        costPerMessage(),
        predicted);
  }
}
