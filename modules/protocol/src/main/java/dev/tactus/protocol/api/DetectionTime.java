package dev.tactus.protocol.api;

/** How the detection time and the heartbeat period δ bound each other. */
public final class DetectionTime {
  private DetectionTime() {}

  /** The longest δ that leaves time for the pings: 0.45 of the detection time. */
  public static long maxPeriodNs(long detectWithinNs) {
    return detectWithinNs / 20 * 9;
  }

  /** The shortest detection time that allows this δ. */
  public static long allowing(long periodNs) {
    return (periodNs + 8) / 9 * 20;
  }
}
