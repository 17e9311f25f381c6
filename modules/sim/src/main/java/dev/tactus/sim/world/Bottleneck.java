package dev.tactus.sim.world;

import dev.tactus.protocol.api.Time;

/** A link of limited rate behind a first-in, first-out queue that drops its tail. */
public final class Bottleneck {
  /** What {@link #admit} returns for a packet that finds the queue full. */
  public static final long DROPPED = -1;

  /** The IPv4 and UDP headers, which take up the link too. */
  public static final int HEADER_BYTES = 28;

  private final long queueNs;
  private double bitsPerSecond;
  private long freeAtNs;
  private long drops;

  /** Makes a link whose queue holds what it can send in {@code queueNs}. */
  public Bottleneck(double bitsPerSecond, long queueNs) {
    this.bitsPerSecond = bitsPerSecond;
    this.queueNs = queueNs;
  }

  /** Changes the rate for packets that come from now on. */
  public void rate(double bitsPerSecond) {
    this.bitsPerSecond = bitsPerSecond;
  }

  /**
   * Queues a packet, and returns when it has passed, or {@link #DROPPED}. Routes call this, and so
   * may a model of other traffic.
   */
  public long admit(long nowNs, int wireBytes) {
    if (backlogNs(nowNs) > queueNs) {
      drops++;
      return DROPPED;
    }
    freeAtNs =
        Math.max(freeAtNs, nowNs) + Math.round(8.0 * wireBytes * Time.SECOND / bitsPerSecond);
    return freeAtNs;
  }

  /** Returns how long a packet would queue now. */
  public long backlogNs(long nowNs) {
    return Math.max(0, freeAtNs - nowNs);
  }

  public long drops() {
    return drops;
  }
}
