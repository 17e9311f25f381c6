package dev.tactus.protocol.sr;

import dev.tactus.protocol.cost.Plan;

/**
 * The paper's SR_r, and its variant with heartbeats from section 4: send on each request. A request
 * says what has arrived, so the next one serves as the ack.
 */
record ReceiverStrategy(Clock clock) implements Strategy {
  @Override
  public long ackDelayNs(Plan plan) {
    return 2 * plan.periodNs();
  }

  @Override
  public void onRequest(Gate gate) {
    gate.repeatUnacked();
    gate.release();
  }
}
