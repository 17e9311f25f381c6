package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import dev.tactus.model.stream.StreamCost;
import dev.tactus.protocol.api.StrategyKind;

/** Chooses δ for the paper's four protocols, by their {@link StreamCost} on the measured link. */
final class PeriodCost {
  /** A period is kept until another is cheaper by this factor, so that δ does not flap. */
  private static final double WORTH_A_CHANGE = 1.015;

  private final StrategyKind kind;
  private final PlanInputs inputs;
  private final double lossRate;
  private final Prices prices;

  PeriodCost(StrategyKind kind, PlanInputs inputs) {
    this.kind = kind;
    this.inputs = inputs;
    PlanInputs.Link link = inputs.link();
    lossRate = Math.min(0.9, 1 - Math.sqrt((1 - link.lossOut()) * (1 - link.lossIn())));
    // The paper prices datagrams alone, so each is charged for its bytes. About half hold a
    // message.
    double bytes = PlanInputs.DATAGRAM_BYTES + inputs.load().meanBytes() / 2;
    Prices given = inputs.prices();
    prices = new Prices(given.bill(1, bytes, 0), 0, given.perWaitMs());
  }

  /**
   * Adds the heartbeats of a side that its protocol does not keep busy, which δ does not change.
   */
  double at(double periodMs) {
    double own = PlanInputs.idleBeats(inputs.ownPeriodMs(), rate());
    double idleBeats =
        switch (kind) {
          case AUTO, HEARTBEAT, RECEIVER -> own;
          case SENDER -> own + PlanInputs.idleBeats(inputs.peerPeriodMs(), rate());
          case RECEIVER_HEARTBEAT -> 0;
        };
    return streamCost(inputs.link().delayMs()).at(periodMs) + prices.bill(idleBeats / rate(), 0, 0);
  }

  /**
   * Returns the best δ. It often lies just where an ack beats the next repeat, so the search takes
   * the round trip with a margin for jitter.
   */
  long best(long presentMs, long longestMs) {
    if (inputs.load().rate() == 0) {
      return longestMs;
    }
    PlanInputs.Link link = inputs.link();
    double delayMs = (link.probeTimeoutMs() + 2 * link.delayMs()) / 4;
    long best = longestMs;
    double least = withCapacity((double) best, delayMs);
    for (long period = 1; period < longestMs; period += 1 + period / 32) {
      double cost = withCapacity((double) period, delayMs);
      if (cost < least) {
        best = period;
        least = cost;
      }
    }
    if (kind == StrategyKind.HEARTBEAT) {
      long exact = streamCost(delayMs).heartbeatCost().bestPeriod(1, longestMs);
      best = withCapacity((double) exact, delayMs) <= least ? exact : best;
    }
    return withCapacity((double) presentMs, delayMs)
            > WORTH_A_CHANGE * withCapacity((double) best, delayMs)
        ? best
        : presentMs;
  }

  /** The paper's cost, with the queue that the period's datagrams build, and their scarcity. */
  private double withCapacity(double period, double delay) {
    PlanInputs.Capacity capacity = inputs.capacity();
    double arrives = 1 - lossRate;
    double copies = Math.max(1, Math.ceil(2 * delay / period)) - 1 + 1 / (arrives * arrives);
    double ticks = 1 / (period * rate());
    double frames = copies * (inputs.load().meanBytes() + PlanInputs.FRAME_BYTES);
    double datagrams = Math.min(copies, ticks) + frames / inputs.link().datagramSize();
    double beatsOut = kind == StrategyKind.RECEIVER_HEARTBEAT ? ticks : 0;
    double beatsBack = kind == StrategyKind.SENDER ? 0 : ticks;
    double out = PlanInputs.wireBytes(datagrams + beatsOut, frames);
    double back = PlanInputs.wireBytes(datagrams + beatsBack, 0);
    double busyMs = capacity.msPerByte() * Math.max(out, back);
    double load = busyMs * rate() * (1 + inputs.load().standardError()) + capacity.otherLoad();
    double queueMs = load * busyMs / 2 * CostFunction.stretch(load);
    return streamCost(delay).at(period)
        + prices.bill(0, 0, queueMs + capacity.scarcity() * (out + back));
  }

  private StreamCost streamCost(double delayMs) {
    return new StreamCost(Protocol.valueOf(kind.name()), delayMs, lossRate, rate(), prices);
  }

  private double rate() {
    return Math.max(1e-6, inputs.load().rate());
  }
}
