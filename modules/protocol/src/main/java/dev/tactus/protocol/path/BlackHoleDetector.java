package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Detects a path that carries heartbeats and loses all data, even in the smallest datagrams. MTU
 * discovery cannot help then, so the operator is told, and data is tried only as often as a probe.
 */
public final class BlackHoleDetector {
  public static final String ADVICE =
      "datagrams of at most "
          + MtuDiscovery.MIN_SIZE
          + " bytes vanish while smaller ones arrive: check the path's MTU and filters";

  private static final int LOSSES = 32;
  private static final long LASTING_NS = 10 * Time.SECOND;

  private int losses;
  private int leastLostBytes = Integer.MAX_VALUE;
  private long firstLostNs;
  private long lastLostNs;
  private long lastDataNs;

  BlackHoleDetector() {}

  public boolean isPresent() {
    return losses >= LOSSES
        && lastLostNs - firstLostNs >= LASTING_NS
        && leastLostBytes <= MtuDiscovery.MIN_SIZE;
  }

  /** Whether data must wait for now. */
  public boolean holdsData(long nowNs) {
    return isPresent() && nowNs - lastDataNs < Time.SECOND;
  }

  void onDataSent(long nowNs) {
    lastDataNs = nowNs;
  }

  void onAcked(SentPacket packet) {
    if (packet.bytes >= leastLostBytes) {
      losses = 0;
      leastLostBytes = Integer.MAX_VALUE;
    }
  }

  void onLost(long nowNs, SentPacket packet) {
    if (packet.congestionControlled && packet.state == SentPacket.State.LOST) {
      firstLostNs = losses == 0 ? nowNs : firstLostNs;
      lastLostNs = nowNs;
      losses = Math.min(LOSSES, losses + 1);
      leastLostBytes = Math.min(leastLostBytes, packet.bytes);
    }
  }
}
