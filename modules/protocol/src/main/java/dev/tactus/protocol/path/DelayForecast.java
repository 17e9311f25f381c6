package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import java.util.Arrays;

/**
 * Forecasts how long the next datagram takes over a path, so that paths can be compared. It follows
 * the level of the round trip, and counts by what factor packets have missed that level, or were
 * lost. What was sent while an ack was overdue is left out, since such a silence is known when the
 * choice is made.
 */
public final class DelayForecast {
  /** The upper ends of the classes of factors. One more holds all beyond. */
  private static final double[] FACTORS = {0.7, 0.85, 0.95, 1.05, 1.2, 1.45, 2, 3, 5, 10, 30};

  private static final int LOST = FACTORS.length + 1;
  private static final int IN_OUTAGE = LOST + 1;

  /** The counts are halved when they reach so many packets. */
  private static final double MEMORY = 1000;

  /** Before any packet, factors of 0.9 and 1.1 have the weight of so many each. */
  private static final double PRIOR_PACKETS = 2;

  /** However well a link has worked, this share of packets may meet the start of an outage. */
  private static final double PRIOR_OUTAGES = 0.002;

  /** An outage that has just begun is taken to last this long, or so many probe timeouts. */
  private static final double OUTAGE_MS = 1000;

  private static final int OUTAGE_TIMEOUTS = 4;

  /** The least chance that a packet or its ack is lost by itself; outages are as likely. */
  private static final double LEAST_LOSS = 0.01;

  private static final double LEVEL_GAIN = 0.125;

  /** A level that is this old says no more than one new sample. */
  private static final double LEVEL_MEMORY_NS = 2.0 * Time.SECOND;

  /** One sample raises the level as if it were at most so many times that. */
  private static final double MAX_RISE = 1.5;

  /** A link is narrow if it takes a round trip for so many datagrams. */
  private static final int NARROW_DATAGRAMS = 16;

  private final LinkEstimates link;
  private final double[] packets = new double[IN_OUTAGE + 1];
  private final double[] factorSums = new double[LOST];
  private double total;

  /** The round trip without the time that a datagram takes on the link, or 0 before any. */
  private double levelNs;

  private double formerLevelNs;
  private long sampledNs = Time.LONG_AGO;
  private long sampleNs;

  /** When the peer should send the first ack that we asked for, if the link had no delay. */
  private long ackDueNs = Time.NEVER;

  // The latest silence. It lasts while its end is never.
  private long silentFromNs = Time.LONG_AGO;
  private long silentUntilNs = Time.LONG_AGO;

  DelayForecast(LinkEstimates link) {
    this.link = link;
    for (double factor : new double[] {0.9, 1.1}) {
      count(factor, PRIOR_PACKETS);
    }
  }

  /** Whether an ack was overdue at the last poll. */
  public boolean isSilent() {
    return silentUntilNs == Time.NEVER;
  }

  /** For how long an ack has been overdue, or 0. */
  public long silenceNs(long nowNs) {
    return isSilent() ? nowNs - silentFromNs : 0;
  }

  /** The delay of so many bytes, one way, while acks come as they should. */
  public DelayDistribution usualDelay(double bytes) {
    double linkMs = link.rate().nsPerByte() * bytes / Time.MILLISECOND;
    double timeoutMs = Time.toMs(link.rtt().probeTimeoutNs());
    double[] delays = new double[packets.length];
    for (int i = 0; i < LOST; i++) {
      delays[i] = linkMs + oneWayMs() * (packets[i] == 0 ? 1 : factorSums[i] / packets[i]);
    }
    delays[LOST] = linkMs + oneWayMs() + timeoutMs;
    delays[IN_OUTAGE] = linkMs + oneWayMs() + Math.max(OUTAGE_MS, OUTAGE_TIMEOUTS * timeoutMs);
    double[] weights = packets.clone();
    weights[IN_OUTAGE] += PRIOR_OUTAGES * total;
    return new DelayDistribution(delays, weights);
  }

  /**
   * The same as things stand. A silence is an outage unless losses explain it, and an outage is as
   * likely as not to last as long again.
   */
  public DelayDistribution delay(long nowNs, double bytes) {
    DelayDistribution usual = usualDelay(bytes);
    if (!isSilent()) {
      return usual;
    }
    double timeoutMs = Time.toMs(link.rtt().probeTimeoutNs());
    double unansweredMs = timeoutMs + Time.toMs(silenceNs(nowNs));
    double loss = Math.min(0.5, LEAST_LOSS + link.randomLossOut().rate() + link.lossIn().rate());
    double outage = LEAST_LOSS / (LEAST_LOSS + StrictMath.pow(loss, unansweredMs / timeoutMs));
    return usual.or(outage, usual.mean() + unansweredMs);
  }

  /**
   * The queue that a copy of so many bytes joins, and pays for as the waiting that it causes
   * others. A mobile link's delay varies whatever is sent, so up to a round trip of it is free,
   * unless the link is known to be narrow.
   */
  public double queueMs(double bytes) {
    double baseNs = link.queueing().baseNs();
    double freeNs = Math.max(0, baseNs - NARROW_DATAGRAMS * link.rate().nsPerByte() * bytes);
    return Math.max(0, levelNs - baseNs - freeNs) / Time.MILLISECOND;
  }

  /** When an ack will be overdue, or never if none is expected or one is already. */
  public long deadlineNs() {
    return ackDueNs == Time.NEVER || isSilent()
        ? Time.NEVER
        : ackDueNs + link.rtt().probeTimeoutNs();
  }

  public void onTime(long nowNs) {
    if (nowNs >= deadlineNs()) {
      silentFromNs = nowNs;
      silentUntilNs = Time.NEVER;
    }
  }

  /** The latest round trip. */
  double sampleMs() {
    return Time.toMs(sampleNs);
  }

  long sampledNs() {
    return sampledNs;
  }

  void expectAck(long dueNs) {
    ackDueNs = Math.min(ackDueNs, dueNs);
  }

  /** An ack has told something new, and the next is due at this time, or never. */
  void onAck(long nowNs, long nextDueNs) {
    silentUntilNs = Math.min(silentUntilNs, nowNs);
    ackDueNs = nextDueNs;
  }

  /** No ack is expected of what is in flight. A silence goes on. */
  void onAbandoned() {
    ackDueNs = Time.NEVER;
  }

  /** What is overdue by now is no fault of the link. */
  void onProcessPaused(long nowNs) {
    ackDueNs = Math.max(ackDueNs, nowNs);
  }

  void onRttSample(long nowNs, SentPacket packet, long rttNs) {
    sampleNs = rttNs;
    double bareNs = bareNs(packet, rttNs);
    formerLevelNs = levelNs == 0 ? bareNs : levelNs;
    double gain = Math.max(LEVEL_GAIN, (nowNs - sampledNs) / (nowNs - sampledNs + LEVEL_MEMORY_NS));
    levelNs = formerLevelNs + gain * (Math.min(bareNs, MAX_RISE * formerLevelNs) - formerLevelNs);
    sampledNs = nowNs;
  }

  /** An ack times only its newest packet. An earlier one took longer if its own ack was late. */
  void onAcked(long nowNs, SentPacket packet) {
    if (formerLevelNs > 0 && packet.state == SentPacket.State.IN_FLIGHT && isForecast(packet)) {
      long rttNs = Math.max(sampleNs, nowNs - packet.sentNs - AckDelay.delayNs(packet.ackDelay));
      count(bareNs(packet, rttNs) / formerLevelNs, 1);
    }
  }

  void onLost(SentPacket packet) {
    if (isForecast(packet)) {
      add(packet.inOutage || packet.state == SentPacket.State.ABANDONED ? IN_OUTAGE : LOST, 1);
    }
  }

  private double oneWayMs() {
    return (levelNs == 0 ? link.rtt().smoothedNs() : levelNs) / 2.0 / Time.MILLISECOND;
  }

  private double bareNs(SentPacket packet, long rttNs) {
    return Math.max(rttNs / 16.0, rttNs - link.rate().nsPerByte() * packet.wireBytes());
  }

  private boolean isForecast(SentPacket packet) {
    return packet.ackDelay != AckDelay.NONE
        && !packet.mtuProbe
        && (packet.sentNs < silentFromNs || packet.sentNs >= silentUntilNs);
  }

  private void count(double factor, double weight) {
    int found = Arrays.binarySearch(FACTORS, factor);
    int kind = found >= 0 ? found : -found - 1;
    factorSums[kind] += weight * factor;
    add(kind, weight);
  }

  private void add(int kind, double weight) {
    packets[kind] += weight;
    total += weight;
    if (total >= MEMORY) {
      total /= 2;
      Arrays.setAll(packets, i -> packets[i] / 2);
      Arrays.setAll(factorSums, i -> factorSums[i] / 2);
    }
  }
}
