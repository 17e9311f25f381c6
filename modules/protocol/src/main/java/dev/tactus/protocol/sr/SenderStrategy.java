package dev.tactus.protocol.sr;

import dev.tactus.protocol.cost.Plan;

/** The paper's SR_s: send at once, and every δ until acked. It never goes quiet. */
final class SenderStrategy implements Strategy {
  @Override
  public Clock clock() {
    return Clock.OWN_TIMER;
  }

  @Override
  public void onSend(long nowNs, int messages, Plan plan, Gate gate) {
    gate.release();
  }
}
