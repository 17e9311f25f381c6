package dev.tactus.protocol.sr.strategy;

/**
 * The paper's SR_hb, Figure 1.
 *
 * <pre>
 * while ¬receive(ack(m)) do
 *   if receive(hbmsg) then send(m)
 * </pre>
 *
 * <p>The receiver's half, an ack for each copy, is the default {@link #ackDelayNs} of 0.
 */
final class HeartbeatStrategy implements SendStrategy {
  @Override
  public Clock clock() {
    return Clock.PEER_HEARTBEATS;
  }

  @Override
  public void onHeartbeat(SendGate gate) {
    gate.retransmitUnacked();
    gate.release();
  }
}
