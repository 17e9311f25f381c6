package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.cost.SendPlan;

/**
 * The paper's SR_r, and its variant with heartbeats from section 4: send on each request. A request
 * says what has arrived, so the next one serves as the ack.
 */
record ReceiverDrivenStrategy(Clock clock) implements SendStrategy {
  @Override
  public long ackDelayNs(SendPlan plan) {
    return 2 * plan.periodNs();
  }

  @Override
  public void onRequest(SendGate gate) {
    gate.retransmitUnacked();
    gate.release();
  }
}
