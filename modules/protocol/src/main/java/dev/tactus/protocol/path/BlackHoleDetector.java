package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Notices a path that carries heartbeats and loses all data, even in the smallest datagrams. No
 * size can help then, so the operator is told, and data is tried only as often as a probe.
 */
public final class BlackHoleDetector {
  public static final String ADVICE =
      "datagrams of at most "
          + MtuDiscovery.SMALLEST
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
        && leastLostBytes <= MtuDiscovery.SMALLEST;
  }

  /** Whether data must wait for now. */
  public boolean holdsData(long nowNs) {
    return isPresent() && nowNs - lastDataNs < Time.SECOND;
  }

  void onDataSent(long nowNs) {
    lastDataNs = nowNs;
  }

  void onArrived(SentPacket packet) {
    if (packet.bytes >= leastLostBytes) {
      losses = 0;
      leastLostBytes = Integer.MAX_VALUE;
    }
  }

  void onGone(long nowNs, SentPacket packet) {
    if (packet.inWindow && packet.fate == SentPacket.Fate.LOST) {
      firstLostNs = losses == 0 ? nowNs : firstLostNs;
      lastLostNs = nowNs;
      losses = Math.min(LOSSES, losses + 1);
      leastLostBytes = Math.min(leastLostBytes, packet.bytes);
    }
  }
}
