package dev.tactus.model.stream;

import dev.tactus.model.HeartbeatCost;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;

/**
 * The long-run cost of one message in a stream, for each of the paper's protocols that delivers,
 * while both processes are up. With s = 1 − γ and n = ⌈2τ/δ⌉ − 1:
 *
 * <pre>
 *                     datagrams                     waiting
 * SENDER              (n + s⁻²)(1 + s)              τ + δ(s⁻¹ − 1)
 * RECEIVER            1/(δσ) + ns + s⁻¹             τ + δ(s⁻² − ½)
 * RECEIVER_HEARTBEAT  (1 + s)/(δσ) + ns² + s⁻¹      τ + δ(s⁻³ − ½)
 * </pre>
 *
 * <p>Requests run all the time and serve as acks, so all messages share them. {@link HeartbeatCost}
 * has SR_hb.
 *
 * @param delay the one-way delay in rounds (τ)
 * @param lossRate the chance that a datagram is lost (γ)
 * @param sendRate messages per round (σ)
 */
public record StreamCost(
    Protocol protocol, double delay, double lossRate, double sendRate, Prices prices) {
  /** Returns the expected cost of one message at this period (δ). */
  public double at(double period) {
    double arrives = 1 - lossRate;
    double early = Math.max(1, Math.ceil(2 * delay / period)) - 1;
    double ticks = 1 / (period * sendRate);
    return switch (protocol) {
      case TRIVIAL -> throw new IllegalArgumentException("the trivial protocol delivers no stream");
      case HEARTBEAT -> heartbeatCost().at(period);
      case SENDER ->
          prices.bill(
              (early + 1 / (arrives * arrives)) * (1 + arrives),
              0,
              delay + period * (1 / arrives - 1));
      case RECEIVER ->
          prices.bill(
              ticks + early * arrives + 1 / arrives,
              0,
              delay + period * (Math.pow(arrives, -2) - 0.5));
      case RECEIVER_HEARTBEAT ->
          prices.bill(
              ticks * (1 + arrives) + early * arrives * arrives + 1 / arrives,
              0,
              delay + period * (Math.pow(arrives, -3) - 0.5));
    };
  }

  /** Returns the cost of SR_hb on the same link and load. */
  public HeartbeatCost heartbeatCost() {
    return new HeartbeatCost(delay, lossRate, sendRate, prices);
  }
}
