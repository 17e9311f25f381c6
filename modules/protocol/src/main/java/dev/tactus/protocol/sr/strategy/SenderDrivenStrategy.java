package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.cost.SendPlan;

/** The paper's SR_s: send at once, and retransmit every δ until acked. It is not quiescent. */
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
