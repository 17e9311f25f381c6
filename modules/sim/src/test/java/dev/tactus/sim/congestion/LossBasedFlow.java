package dev.tactus.sim.congestion;

import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.World;

/**
 * A competing flow that fills the queue as TCP does: a packet more each round trip, 30% less on a
 * loss.
 */
public final class LossBasedFlow {
  private static final int PACKET_BYTES = 1500;

  private final World world;
  private final Bottleneck bottleneck;
  private final long roundTripNs;
  private double window = 10;
  private boolean slowStart = true;
  private int inFlight;
  private long reducedNs;
  private long deliveredBytes;

  public LossBasedFlow(World world, Bottleneck bottleneck, long roundTripNs) {
    this.world = world;
    this.bottleneck = bottleneck;
    this.roundTripNs = roundTripNs;
    fill();
  }

  public long deliveredBytes() {
    return deliveredBytes;
  }

  private void fill() {
    for (long sentNs = world.nowNs(); inFlight < window; inFlight++) {
      boolean lost = bottleneck.admit(sentNs, PACKET_BYTES) == Bottleneck.DROPPED;
      world.after(bottleneck.backlogNs(sentNs) + roundTripNs, () -> onAckOrLoss(sentNs, lost));
    }
  }

  private void onAckOrLoss(long sentNs, boolean lost) {
    inFlight--;
    if (!lost) {
      deliveredBytes += PACKET_BYTES;
      window += slowStart ? 1 : 1 / window;
    } else if (sentNs >= reducedNs) {
      window = Math.max(2, 0.7 * window);
      slowStart = false;
      reducedNs = world.nowNs();
    }
    fill();
  }
}
