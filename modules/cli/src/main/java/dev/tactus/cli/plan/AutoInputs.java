package dev.tactus.cli.plan;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.PlanForecast;
import dev.tactus.protocol.heartbeat.DetectionTuner;
import dev.tactus.protocol.path.LinkEstimates;

/**
 * What {@code auto} plans for: the paper's inputs, and those that only a node has.
 *
 * @param bitsPerSecond the link's rate, or 0 if it has no limit
 */
public record AutoInputs(
    AnalysisInputs paper, Prices prices, int messageBytes, long bitsPerSecond) {
  private static final EndpointSettings DEFAULTS = EndpointSettings.named("plan");

  /** What a node with default settings does at these prices. */
  PlanForecast forecast(Prices at) {
    PlanForecast.Scenario scenario =
        new PlanForecast.Scenario(
            paper.conditions().delay(),
            paper.conditions().lossRate(),
            bitsPerSecond,
            messagesPerMs(),
            messageBytes,
            heartbeatMs(at));
    return PlanForecast.of(scenario, at, DEFAULTS.largestDatagram());
  }

  /** δ on a link that has not failed yet. */
  double heartbeatMs(Prices at) {
    LinkEstimates link = new LinkEstimates();
    DetectionTuner tuner = new DetectionTuner(DEFAULTS.detectWithinNs(), at, link);
    tuner.review(0, link, new DetectionTuner.Terms(at, 0, 0, Time.NEVER));
    return Time.toMs(tuner.periodNs());
  }

  /** What other values of c-wait are multiples of: c-send, unless that is 0. */
  double priceUnit() {
    return prices.perDatagram() > 0 ? prices.perDatagram() : 1;
  }

  double messagesPerMs() {
    return paper.situation().sendRate();
  }

  /** Whether any plan keeps the waits finite: something arrives, and the messages fit the link. */
  boolean isFeasible() {
    return paper.conditions().lossRate() < 1 && forecast(prices.withPerWaitMs(0)).load() < 1;
  }

  double bytesPerDay(double bytesPerMessage) {
    return bytesPerMessage * messagesPerMs() * 86_400_000;
  }
}
