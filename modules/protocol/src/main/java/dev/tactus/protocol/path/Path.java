package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.MalformedException;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Loss recovery and congestion control for one path: what may be sent now, and what was acked or
 * lost.
 *
 * <p>Toward a silent peer it is quiescent. Data stops when the congestion window is full, and the
 * {@link ProbeTimer} has a bounded budget.
 */
public final class Path {
  /** A link that has become so many times faster owes nothing for its former congestion. */
  private static final double WIDENING = 4;

  /** A path is idle once it has carried no data for this long, and for so many probe timeouts. */
  private static final long IDLE_NS = 10 * Time.SECOND;

  private static final int IDLE_TIMEOUTS = 16;

  private final LinkEstimates link;
  private final AckTracker ackTracker;
  private final LossDetector lossDetector;
  private final BlackHoleDetector blackHole = new BlackHoleDetector();
  private final ProbeTimer probes;
  private final ScarcityPrice scarcity;
  private final MtuDiscovery datagramSize;

  /** Absent while no data is sent and nothing is worth remembering. An idle peer needs none. */
  private @Nullable CongestionController congestion;

  /** Absent unless there may be other paths to compare it with. */
  private @Nullable DelayForecast forecast;

  private boolean reliable;
  private long lastDataNs;
  private long firstUnackedNs = Time.NEVER;

  private long bytesSinceAckRequest;

  private long ackedThrough = -1;

  /** The link's time for a byte when it was last congested. */
  private double congestedNsPerByte;

  public Path(LinkEstimates link, int largestDatagram, RandomGenerator random) {
    probes = new ProbeTimer(link);
    scarcity = new ScarcityPrice(random);
    this.link = link;
    ackTracker = new AckTracker(link);
    lossDetector = new LossDetector(link, new PacketEvents());
    datagramSize = link.mtu();
    datagramSize.startSession(largestDatagram);
  }

  public LinkEstimates link() {
    return link;
  }

  /** Starts to forecast its delay. */
  public DelayForecast startForecast() {
    forecast = new DelayForecast(link);
    forecast.expectAck(lossDetector.anyAckDueNs());
    return forecast;
  }

  /** Says whether a transport below retransmits. Then only a proven loss is made up for. */
  public void setReliable(boolean isReliable) {
    reliable = isReliable;
  }

  public AckTracker ackTracker() {
    return ackTracker;
  }

  public BlackHoleDetector blackHole() {
    return blackHole;
  }

  public long nextNumber() {
    return lossDetector.nextNumber();
  }

  public long largestAcked() {
    return lossDetector.largestAcked();
  }

  public long congestionWindow() {
    return congestion == null ? SendLimits.INITIAL_WINDOW : congestion.window();
  }

  /** The link's capacity in bytes per second, or 0 if it has not shown its limit. */
  public long capacity() {
    double nsPerByte = link.rate().nsPerByte();
    if (congestion != null && congestion.isLinkFull()) {
      return (long) (congestion.sendingRate() * Time.SECOND);
    }
    return nsPerByte == 0 ? 0 : (long) (Time.SECOND / nsPerByte);
  }

  /** The smoothed round trip above the base, in nanoseconds. */
  public long queueingDelay() {
    long baseNs = baseRttNs();
    return baseNs == 0 ? 0 : Math.max(0, link.rtt().smoothedNs() - baseNs);
  }

  /** The spacing at which heartbeats take a small share of the link, and of any queue on it. */
  public long heartbeatSpacingNs() {
    return link.heartbeatSpacingNs(queueingDelay());
  }

  /**
   * The size for the next datagram. It shrinks as probe timeouts repeat, in case of a black hole.
   */
  public int datagramSize() {
    if (probes.ptoCount() > 4) {
      return MtuDiscovery.MIN_SIZE;
    }
    return Math.min(
        datagramSize.size(), probes.ptoCount() > 2 ? MtuDiscovery.BASE_SIZE : Integer.MAX_VALUE);
  }

  /** Since when an ack has been overdue, or {@link Time#NEVER}. */
  public long overdueSinceNs() {
    return probes.overdueSinceNs();
  }

  /** Whether data may leave now. It is asked only when there is some. */
  public boolean canSendData(long nowNs) {
    return probes.hasBudget() && congestion(nowNs).allows(nowNs);
  }

  /** Notes that no data is left to send. */
  public void onIdle() {
    if (congestion != null) {
      congestion.onIdle();
    }
  }

  /** Whether outcomes and credit may leave now. They have a window of their own. */
  public boolean canSendControl() {
    return lossDetector.hasRoomForControl();
  }

  /** Whether the link has shown its limit, and we have lately been near it. */
  public boolean isFull() {
    return congestion != null && congestion.isLinkFull();
  }

  /** The price of a byte beyond the user's, in milliseconds of waiting. */
  public double scarcity(long nowNs) {
    return scarcity.msPerByte(nowNs, link.queueing().sharedQueueNs());
  }

  /** Whether redundancy may start. It never takes the window from messages, nor fills an outage. */
  public boolean canSendRedundancy(long nowNs) {
    return !reliable
        && link.queueing().isMeasured()
        && !probes.isOutage()
        && congestion(nowNs).hasSpareRoom(nowNs);
  }

  /** The same for a copy of what another path carries. */
  public boolean canTakeCopy(long nowNs) {
    return !probes.isOutage() && (congestion == null || congestion.hasSpareRoom(nowNs));
  }

  /** Whether the repair of a block that has begun may still leave. */
  public boolean canFinishRedundancy(long nowNs) {
    return !probes.isOutage() && (congestion == null || congestion.keepsUp(nowNs));
  }

  /** Notes that the plan asks for redundancy. */
  public void onRedundancy(long nowNs) {
    if (link.queueing().isMeasured()) {
      scarcity.onRedundancy(nowNs);
    }
  }

  /** How long an ack may wait while more data follows. */
  public long ackSpacingNs(long nowNs) {
    return link.rtt().smoothedNs() / congestion(nowNs).acksPerRound();
  }

  public void onDatagramFilled() {
    datagramSize.onFilled();
  }

  public void onHeard() {
    probes.onHeard();
  }

  /** Whether an ack, of a number that we have used, cannot be meant for our packet. */
  public boolean isAckedTooEarly(long nowNs, AckFrame ack) {
    return lossDetector.isAckedTooEarly(nowNs, ack);
  }

  public void onAck(long nowNs, AckFrame ack) throws MalformedException {
    if (lossDetector.onAck(nowNs, ack)) {
      firstUnackedNs = Time.NEVER;
      if (probes.isOutage()) {
        scarcity.onOutageEnded(nowNs, baseRttNs());
      }
      probes.onAck();
      if (forecast != null) {
        forecast.onAck(nowNs, lossDetector.anyAckDueNs());
      }
      if (congestion != null) {
        congestion.afterAck(nowNs, datagramSize.size(), lossDetector.reorderWindowNs());
        congestion = isIdle(nowNs) && congestion.isDispensable() ? null : congestion;
      }
      if (isFull() || losesMost()) {
        onCongestion(nowNs, 0);
      }
    }
  }

  /** Runs the timers, and returns whether the probe timeout has fired. */
  public boolean onTime(long nowNs, boolean dataWaits) {
    if (nowNs >= lossDetector.lossDueNs()) {
      lossDetector.detectLosses(nowNs);
    }
    if (nowNs < probeDueNs(dataWaits)) {
      return false;
    }
    probes.onProbe(nowNs);
    if (!reliable) {
      lossDetector.onProbeTimeout(nowNs, datagramSize());
    }
    return true;
  }

  /** Has what is in flight from this packet on retransmitted, as another path may be sooner. */
  public void retransmitInFlight(long from) {
    lossDetector.retransmitInFlight(from);
  }

  public long deadlineNs(boolean dataWaits) {
    long resumeNs = Time.NEVER;
    if (dataWaits && probes.hasBudget()) {
      resumeNs = congestion == null ? Time.LONG_AGO : congestion.resumeNs();
    }
    return Math.min(
        Math.min(resumeNs, ackTracker.ackDueNs()),
        Math.min(lossDetector.lossDueNs(), probeDueNs(dataWaits)));
  }

  public void writeAck(long nowNs, PacketBuilder packet, boolean forData) {
    ackedThrough = ackTracker.write(nowNs, packet, forData);
  }

  /**
   * Asks for an immediate ack each quarter of the window, so that delayed acks never stall it, and
   * sooner while data waits, so that the window can grow.
   */
  public void requestAckIfDue(long nowNs, PacketBuilder packet) {
    if (packet.hasData()) {
      bytesSinceAckRequest += packet.out().position();
      if (bytesSinceAckRequest >= congestion(nowNs).bytesPerAck(nowNs)) {
        packet.requestAck(AckDelay.IMMEDIATE);
      }
    }
    if (packet.ackDelay() <= AckDelay.AFTER_HANDLER) {
      bytesSinceAckRequest = 0;
    }
  }

  /**
   * The paper's protocols retransmit without a probe timeout. If nothing has been acked for long,
   * only a small probe can show that the datagram size is the cause.
   */
  public void watchForBlackHole(PacketBuilder packet) {
    if (packet.hasData() && lastDataNs - Time.SECOND > firstUnackedNs) {
      packet.requireAck(packet.ackDelay());
    }
  }

  /** Returns the size of the MTU probe that should be sent now, or 0. */
  public int mtuProbeSize(long nowNs) {
    return probes.ptoCount() == 0
        ? datagramSize.nextProbeSize(nowNs, congestion(nowNs).maxBandwidth())
        : 0;
  }

  public void onSent(PacketBuilder builder, int bytes, boolean mtuProbe) {
    SentPacket packet = builder.finish(bytes);
    packet.ackedThrough = ackedThrough;
    ackedThrough = -1;
    if (mtuProbe) {
      packet.mtuProbe = true;
      datagramSize.onProbeSent();
    }
    if (packet.congestionControlled) {
      lastDataNs = packet.sentNs;
      blackHole.onDataSent(lastDataNs);
      firstUnackedNs = Math.min(firstUnackedNs, lastDataNs);
      congestion(lastDataNs).onSent(packet);
      scarcity.onDataSent(lastDataNs, packet.wireBytes());
    }
    lossDetector.add(packet);
    if (forecast != null && packet.ackDelay != AckDelay.NONE && !mtuProbe) {
      forecast.expectAck(lossDetector.ackDueNs(packet));
    }
  }

  /** Keeps little for a peer that is suspected. It is called then, and before each ping. */
  public void onSuspected(long nowNs) {
    lossDetector.dropControlPackets(nowNs);
  }

  /** Starts afresh, after a long silence or on another host's address. */
  public void restart(long nowNs) {
    lossDetector.abandon(nowNs);
    ackTracker.expectGap();
    congestion = null;
    datagramSize.restart();
    probes.restart();
    if (forecast != null) {
      forecast.onAbandoned();
    }
  }

  /** This process was paused, so what is overdue by now is no fault of the link. */
  public void onProcessPaused(long nowNs) {
    lossDetector.ignoreSamplesBefore(nowNs);
    probes.onProcessPaused(nowNs);
    if (forecast != null) {
      forecast.onProcessPaused(nowNs);
    }
  }

  private CongestionController congestion(long nowNs) {
    if (congestion == null) {
      congestion = new CongestionController(nowNs, link);
    }
    return congestion;
  }

  private boolean isIdle(long nowNs) {
    return nowNs - lastDataNs > Math.max(IDLE_NS, IDLE_TIMEOUTS * link.rtt().probeTimeoutNs());
  }

  /** A sender that first met the link behind a full queue sees high loss, and no rising delay. */
  private boolean losesMost() {
    LossEstimator loss = link.randomLossOut();
    return loss.rate() - loss.standardError() > LossClassifier.MAX_RANDOM_LOSS;
  }

  /** The round trip of a usual datagram that meets no queue, or 0 before the first sample. */
  private long baseRttNs() {
    return link.queueing().baseNs() + (long) (link.rate().nsPerByte() * scarcity.datagramBytes());
  }

  private boolean hasLinkWidened() {
    double nsPerByte = link.rate().nsPerByte();
    return nsPerByte > 0 && WIDENING * nsPerByte < congestedNsPerByte;
  }

  private void onCongestion(long nowNs, long queueNs) {
    congestedNsPerByte = link.rate().nsPerByte();
    scarcity.onCongestion(nowNs, queueNs, Math.max(Time.MILLISECOND, baseRttNs()));
  }

  private long probeDueNs(boolean dataWaits) {
    long ackNs = lossDetector.ackDueNs();
    if (dataWaits && congestion != null && congestion.isWindowFull()) {
      ackNs = Math.min(ackNs, lastDataNs + link.rate().delayNs(lastDataNs, 0));
    }
    return probes.dueNs(ackNs);
  }

  private final class PacketEvents implements LossDetector.Listener {
    @Override
    public void onRttSample(long nowNs, SentPacket packet, long rttNs) {
      if (forecast != null) {
        forecast.onRttSample(nowNs, packet, rttNs);
      }
      boolean full = false;
      if (congestion != null) {
        congestion.onRttSample(nowNs, packet, rttNs);
        full = congestion.fillsLink();
      }
      boolean plain = scarcity.wasPlainSince(packet.sentNs - rttNs);
      long queueNs = link.queueing().sample(packet, rttNs, plain, full);
      if (link.queueing().wasRecalibrated() || hasLinkWidened()) {
        congestedNsPerByte = 0;
        scarcity.reset();
      } else if (queueNs > 0) {
        onCongestion(nowNs, queueNs);
      }
    }

    @Override
    public void onAcked(long nowNs, SentPacket packet) {
      ackTracker.forgetBelow(packet.ackedThrough);
      datagramSize.onAcked(packet);
      blackHole.onAcked(packet);
      if (forecast != null) {
        forecast.onAcked(nowNs, packet);
      }
      if (congestion != null && packet.state != SentPacket.State.ABANDONED) {
        congestion.onAcked(nowNs, packet);
      }
    }

    @Override
    public void onOverflow(long nowNs) {
      onCongestion(nowNs, 0);
    }

    @Override
    public void onLost(long nowNs, SentPacket packet) {
      int formerSize = datagramSize.size();
      datagramSize.onLost(nowNs, packet);
      blackHole.onLost(nowNs, packet);
      if (forecast != null) {
        forecast.onLost(packet);
      }
      if (congestion != null) {
        if (datagramSize.size() < formerSize) {
          congestion.reenterStartup();
        }
        congestion.onLost(packet);
      }
    }
  }
}
