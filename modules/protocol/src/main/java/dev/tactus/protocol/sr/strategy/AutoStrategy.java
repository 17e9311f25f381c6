package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.SendPlan;

/** Sends at once, or when the plan's batch is full, and retransmits when loss is detected. */
final class AutoStrategy implements SendStrategy {
  private long held;
  private long flushDueNs = Time.NEVER;

  @Override
  public Clock clock() {
    return Clock.NONE;
  }

  @Override
  public long ackDelayNs(SendPlan plan) {
    return Time.fromMs(plan.parameters().ackDelayMs());
  }

  @Override
  public boolean retransmitsOnLoss() {
    return true;
  }

  @Override
  public void onSend(long nowNs, int messages, SendPlan plan, SendGate gate) {
    held += messages;
    // Even if waiting is free, a message must leave; within a period a datagram leaves anyway.
    flushDueNs = Math.min(flushDueNs, nowNs + Math.min(plan.holdNs(), plan.periodNs()));
    if (held >= plan.parameters().batch()) {
      flush(gate);
    }
  }

  @Override
  public long flushDueNs() {
    return flushDueNs;
  }

  @Override
  public void flush(SendGate gate) {
    held = 0;
    flushDueNs = Time.NEVER;
    gate.release();
  }
}
