package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.cost.SendPlan;

/** The paper's SR_s: send at once, and every δ until acked. It never goes quiet. */
final class SenderDrivenStrategy implements SendStrategy {
  @Override
  public Clock clock() {
    return Clock.OWN_TIMER;
  }

  @Override
  public void onSend(long nowNs, int messages, SendPlan plan, SendGate gate) {
    gate.release();
  }
}
