package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.ReliableFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;

/**
 * The two periods of a session: the one at which we beat, and the one that we ask of the peer.
 *
 * <p>Any datagram counts as a heartbeat, so a busy session sends none. The paper's protocols act on
 * each heartbeat, and ask for steady ones, which come whatever else is sent.
 */
public final class Heartbeat {
  private static final long SHORTEST_NS = Time.MILLISECOND;
  private static final long LONGEST_NS = 3600 * Time.SECOND;
  private static final long UNTIL_ASKED_NS = Time.SECOND;

  /** Slow beats fall on one of so many ticks of their period, so that many share a wake-up. */
  private static final int TICKS = 16;

  private static final long SHORTEST_ALIGNED_NS = 2 * Time.SECOND;

  private final ReliableFrame asking = new ReliableFrame(FrameType.ASK_HEARTBEATS);
  private final Runnable whenReceived;
  private long askedNs = UNTIL_ASKED_NS;
  private boolean askedSteady;
  private long askedInPacket = -1;
  private long ownSteadyNs = Time.NEVER;
  private long lastSentNs;
  private long lastBeatNs = Time.LONG_AGO;

  /** {@code whenReceived} runs on each HEARTBEAT frame from the peer. */
  public Heartbeat(long nowNs, Runnable whenReceived) {
    this.whenReceived = whenReceived;
    lastSentNs = nowNs;
  }

  /** Asks the peer for a period. */
  public void ask(long periodNs, boolean steady) {
    asking.set(periodNs / Time.MICROSECOND * 2 + (steady ? 1 : 0));
  }

  /** Beats steadily at a period of our own choice, or stops that with {@link Time#NEVER}. */
  public void volunteer(long periodNs) {
    ownSteadyNs = periodNs;
  }

  /** Reads a frame if its type is one of this layer's, and returns whether it is. */
  public boolean readFrame(long packetNumber, int type, WireReader in) throws MalformedException {
    if (type == FrameType.HEARTBEAT) {
      whenReceived.run();
    } else if (type == FrameType.ASK_HEARTBEATS) {
      onAsk(packetNumber, in.number());
    }
    return type == FrameType.HEARTBEAT || type == FrameType.ASK_HEARTBEATS;
  }

  /** Our own period. */
  public long periodNs() {
    return Math.min(askedNs, ownSteadyNs);
  }

  /** Whether the peer has yet to be told the period that we ask for. */
  public boolean isAsking() {
    return asking.isDue();
  }

  public long dueNs() {
    return asking.isDue() ? Time.LONG_AGO : beatDueNs();
  }

  /** Adds what is due to a packet that is about to leave. */
  public void write(long nowNs, PacketBuilder draft) {
    long dueNs = beatDueNs();
    if (nowNs >= dueNs) {
      draft.out().u8(FrameType.HEARTBEAT);
      draft.serve(Purpose.HEARTBEAT);
      // A late timer does not stretch the period, and missed beats are not made up for.
      lastBeatNs = nowNs - dueNs < periodNs() ? dueNs : nowNs;
    }
    asking.write(draft);
    lastSentNs = nowNs;
  }

  private void onAsk(long packetNumber, long value) {
    if (packetNumber > askedInPacket) {
      askedInPacket = packetNumber;
      long periodUs = Math.min(value / 2, LONGEST_NS / Time.MICROSECOND);
      askedNs = Math.max(SHORTEST_NS, periodUs * Time.MICROSECOND);
      askedSteady = value % 2 == 1;
    }
  }

  private long beatDueNs() {
    boolean steady = askedSteady || ownSteadyNs != Time.NEVER;
    if (steady) {
      return lastBeatNs + periodNs();
    }
    long dueNs = lastSentNs + askedNs;
    return askedNs < SHORTEST_ALIGNED_NS ? dueNs : dueNs - Math.floorMod(dueNs, askedNs / TICKS);
  }
}
