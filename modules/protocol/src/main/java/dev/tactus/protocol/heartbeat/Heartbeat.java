package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.ReliableFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;

/**
 * The two heartbeat periods of a session: ours, and the one that we request of the peer.
 *
 * <p>Any datagram counts as a heartbeat, so a busy session sends none. The paper's protocols act on
 * each heartbeat, and request steady ones, which come whatever else is sent.
 */
public final class Heartbeat {
  private static final long MIN_PERIOD_NS = Time.MILLISECOND;
  private static final long MAX_PERIOD_NS = 3600 * Time.SECOND;
  private static final long INITIAL_PERIOD_NS = Time.SECOND;

  /**
   * Slow heartbeats are aligned to this many ticks of their period, so that many share a wake-up.
   */
  private static final int TICKS = 16;

  private static final long MIN_ALIGNED_NS = 2 * Time.SECOND;

  private final ReliableFrame request = new ReliableFrame(FrameType.ASK_HEARTBEATS);
  private final Runnable whenReceived;
  private long askedNs = INITIAL_PERIOD_NS;
  private long expectedNs = INITIAL_PERIOD_NS;
  private long requestedNs = INITIAL_PERIOD_NS;
  private boolean requestedSteady;
  private long requestedInPacket = -1;
  private long ownSteadyNs = Time.NEVER;
  private long minPeriodNs;
  private long lastSentNs;
  private long lastBeatNs = Time.LONG_AGO;

  /** {@code whenReceived} runs on each HEARTBEAT frame from the peer. */
  public Heartbeat(long nowNs, Runnable whenReceived) {
    this.whenReceived = whenReceived;
    lastSentNs = nowNs;
  }

  /** Asks the peer for a period. */
  public void requestPeriod(long periodNs, boolean steady) {
    expectedNs = Math.max(expectedPeriodNs(), periodNs);
    askedNs = periodNs;
    request.set(periodNs / Time.MICROSECOND * 2 + (steady ? 1 : 0));
  }

  /** The period that we ask the peer for. */
  public long askedPeriodNs() {
    return askedNs;
  }

  /** The longest period that the peer may be keeping: a request counts once it has arrived. */
  public long expectedPeriodNs() {
    return request.isAcked() ? askedNs : expectedNs;
  }

  /**
   * Sends steady heartbeats at a period of our own choice, or stops that with {@link Time#NEVER}.
   */
  public void setOwnPeriod(long periodNs) {
    ownSteadyNs = periodNs;
  }

  /** Keeps heartbeats so far apart, whatever was asked for, since the link carries no more. */
  public void setMinPeriod(long periodNs) {
    minPeriodNs = periodNs;
  }

  /** Reads a frame if its type is one of this layer's, and returns whether it is. */
  public boolean readFrame(long packetNumber, int type, WireReader in) throws MalformedException {
    if (type == FrameType.HEARTBEAT) {
      whenReceived.run();
    } else if (type == FrameType.ASK_HEARTBEATS) {
      onRequest(packetNumber, in.varint());
    }
    return type == FrameType.HEARTBEAT || type == FrameType.ASK_HEARTBEATS;
  }

  /** Our own period. */
  public long periodNs() {
    return Math.max(minPeriodNs, Math.min(requestedNs, ownSteadyNs));
  }

  /** Whether the peer has yet to be told the period that we ask for. */
  public boolean isRequestDue() {
    return request.isDue();
  }

  public long dueNs() {
    return request.isDue() ? Time.LONG_AGO : beatDueNs();
  }

  /** Adds what is due to a packet that is about to leave. */
  public void write(long nowNs, PacketBuilder packet) {
    long dueNs = beatDueNs();
    if (nowNs >= dueNs) {
      packet.out().u8(FrameType.HEARTBEAT);
      packet.markPurpose(Purpose.HEARTBEAT);
      // A late timer does not stretch the period, and missed heartbeats are not made up for.
      lastBeatNs = nowNs - dueNs < periodNs() ? dueNs : nowNs;
    }
    request.write(packet);
    lastSentNs = nowNs;
  }

  private void onRequest(long packetNumber, long value) {
    if (packetNumber > requestedInPacket) {
      requestedInPacket = packetNumber;
      long periodUs = Math.min(value / 2, MAX_PERIOD_NS / Time.MICROSECOND);
      requestedNs = Math.max(MIN_PERIOD_NS, periodUs * Time.MICROSECOND);
      requestedSteady = value % 2 == 1;
    }
  }

  private long beatDueNs() {
    boolean steady = requestedSteady || ownSteadyNs != Time.NEVER;
    if (steady) {
      return lastBeatNs + periodNs();
    }
    long dueNs = lastSentNs + periodNs();
    return requestedNs < MIN_ALIGNED_NS ? dueNs : dueNs - Math.floorMod(dueNs, requestedNs / TICKS);
  }
}
