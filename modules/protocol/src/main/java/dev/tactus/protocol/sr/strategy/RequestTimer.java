package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.wire.FrameType;

/** The receiver's half of SR_r and its variant: requests, while the application wants messages. */
public final class RequestTimer {
  private static final long MIN_PERIOD_US = 1000;
  private static final long MAX_PERIOD_US = 3_600_000_000L;

  private long periodNs = Time.NEVER;
  private boolean onHeartbeat;
  private long askedInPacket = -1;
  private boolean wanted;
  private boolean prompted;
  private long lastNs = Time.LONG_AGO;

  public void setDemand(boolean demand) {
    wanted = demand;
  }

  public void onHeartbeat() {
    prompted = onHeartbeat && wanted;
  }

  /**
   * Timed requests continue toward a silent peer, as in the paper. Prompted ones stop with its
   * heartbeats.
   */
  public long dueNs() {
    if (!wanted) {
      return Time.NEVER;
    }
    if (prompted) {
      return Time.LONG_AGO;
    }
    return periodNs == Time.NEVER ? Time.NEVER : lastNs + periodNs;
  }

  public void write(long nowNs, PacketBuilder packet) {
    long dueNs = dueNs();
    if (nowNs >= dueNs) {
      packet.out().u8(FrameType.REQUEST);
      packet.markPurpose(Purpose.REQUEST);
      lastNs = !prompted && nowNs - dueNs < periodNs ? dueNs : nowNs;
      prompted = false;
    }
  }

  public void onAsk(long packetNumber, long value) {
    if (packetNumber > askedInPacket) {
      askedInPacket = packetNumber;
      long periodUs = Math.min(MAX_PERIOD_US, Math.max(MIN_PERIOD_US, value / 2));
      periodNs = value < 2 ? Time.NEVER : periodUs * Time.MICROSECOND;
      onHeartbeat = value % 2 == 1;
    }
  }
}
