package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import org.jspecify.annotations.Nullable;

/**
 * How long the link takes for each byte, and so how long our own packets queue for it.
 *
 * <p>A light sender never meets its window, but a larger packet, or one that follows another
 * closely, is acked later. The speed that explains those delays best is accepted once it explains
 * them clearly better than jitter does, and is kept until they contradict it.
 */
public final class LinkRateEstimator {
  /** The log-likelihood by which a new speed must win. */
  private static final double EVIDENCE_THRESHOLD = 10;

  /** A speed within this factor of the present one only refines it, and needs no such proof. */
  private static final double REFINEMENT = 1.25;

  /** One sample of delivery can be off by a datagram, so it takes so many to refute the speed. */
  private static final int FASTER_SAMPLES = 3;

  /**
   * The log-likelihood that each reordering adds for jitter. An overtaken packet gives no sample,
   * so only the quick ones of a clump's first packets are seen, which looks like a queue.
   */
  private static final double REORDERING_EVIDENCE = 2;

  private static final int SEARCH_STEPS = 9;

  /** So many packets before each sample are remembered one by one. */
  private static final int UNMERGED = 3;

  /** Fits are this far apart, in samples and in time, once the first few have been made. */
  private static final int FIT_SAMPLES = 8;

  private static final long FIT_NS = 50 * Time.MILLISECOND;

  /**
   * Packets without data that are this far apart meet no queue, so only a few in a row tell news.
   */
  private static final long IDLE_GAP_NS = Time.SECOND;

  private static final int IDLE_PACKETS = 2;

  private @Nullable DelayHistory history;
  private long coveredSentNs = Time.LONG_AGO;
  private int idlePackets;
  private double nsPerByte;
  private long freeAtNs = Time.LONG_AGO;
  private long samples;
  private long fittedSamples;
  private long fittedNs = Time.LONG_AGO;
  private long lastRttNs;
  private boolean varied;
  private int fasterSamples;

  /** How many acks have shown reordering, over about as many packets as the history holds. */
  private double reorderings;

  /** The time for each byte of an IP packet, or 0 if the link has shown none. */
  public double nsPerByte() {
    return nsPerByte;
  }

  /** When the link will have passed all that we have sent. */
  public long freeAtNs() {
    return freeAtNs;
  }

  /** How long from now until a packet of so many bytes would have passed the link. */
  public long delayNs(long nowNs, int wireBytes) {
    return (long) (Math.max(0, freeAtNs - nowNs) + nsPerByte * wireBytes);
  }

  /** Queues a packet. No more can be ahead of it than is in flight. */
  void onSent(SentPacket packet, long bytesInFlight) {
    long mostNs = (long) (nsPerByte * (bytesInFlight + packet.wireBytes()));
    packet.linkNs = Math.min(mostNs, delayNs(packet.sentNs, packet.wireBytes()));
    freeAtNs = packet.sentNs + packet.linkNs;
  }

  /** Takes each packet that an ack covers, in order; {@code later} more follow it in that ack. */
  void onCovered(SentPacket packet, long later) {
    boolean idle = !packet.congestionControlled && packet.sentNs - coveredSentNs > IDLE_GAP_NS;
    coveredSentNs = packet.sentNs;
    idlePackets = idle ? Math.min(idlePackets, IDLE_PACKETS) + 1 : 0;
    if (idlePackets > IDLE_PACKETS || (history == null && packet.ackDelay == AckDelay.NONE)) {
      return;
    }
    if (history == null) {
      history = new DelayHistory();
    }
    boolean lost = packet.state != SentPacket.State.ACKED;
    history.add(packet.sentNs, packet.wireBytes(), lost, later >= UNMERGED);
    reorderings -= reorderings / DelayHistory.ENTRIES;
  }

  /** A packet or its ack was overtaken, which no queue does. */
  void onReordering() {
    reorderings++;
  }

  /** Takes the round trip of the packet that was covered last. So many bytes were sent after it. */
  void onRttSample(long nowNs, SentPacket packet, long rttNs, long laterBytes) {
    if (history == null || idlePackets > IDLE_PACKETS) {
      return;
    }
    history.time(rttNs, packet.linkNs);
    samples++;
    varied |= nsPerByte > 0 || Math.abs(rttNs - lastRttNs) > DelayHistory.NOISE_NS;
    lastRttNs = rttNs;
    boolean due = samples - fittedSamples >= Math.min(FIT_SAMPLES, samples / FIT_SAMPLES);
    if (varied && due && nowNs - fittedNs >= FIT_NS) {
      varied = false;
      fittedSamples = samples;
      fittedNs = nowNs;
      double former = nsPerByte;
      refit(history);
      if (nsPerByte > REFINEMENT * former) {
        // What is in flight left too fast, and still queues.
        long passedNs = nowNs - (long) history.baseNs(nsPerByte);
        freeAtNs = Math.max(freeAtNs, passedNs + (long) (nsPerByte * laterBytes));
      } else if (nsPerByte * REFINEMENT < former) {
        freeAtNs = Math.min(freeAtNs, nowNs);
      }
    }
  }

  /** The link has delivered at this rate, in bytes per nanosecond. */
  void onDelivery(double rate) {
    fasterSamples = rate * nsPerByte > REFINEMENT ? fasterSamples + 1 : 0;
    if (fasterSamples == FASTER_SAMPLES) {
      nsPerByte = 0;
      freeAtNs = Time.LONG_AGO;
    }
  }

  private void refit(DelayHistory delays) {
    double best = bestFit(delays);
    double ofBest = delays.misfit(best);
    double ofPresent = delays.misfit(nsPerByte);
    double ofJitter = delays.misfitOfJitter() - REORDERING_EVIDENCE * reorderings;
    boolean refines = best < REFINEMENT * nsPerByte && nsPerByte < REFINEMENT * best;
    if (ofBest + EVIDENCE_THRESHOLD < Math.min(ofPresent, ofJitter)) {
      nsPerByte = best;
    } else if (refines && ofBest + 1 < Math.min(ofPresent, ofJitter)) {
      nsPerByte = best;
    } else if (Math.min(ofJitter, delays.misfit(0)) + EVIDENCE_THRESHOLD < ofPresent
        && ofJitter + EVIDENCE_THRESHOLD <= delays.misfitOfExpectations()) {
      nsPerByte = 0;
    }
  }

  /** Tries each halving of the slowest possible link, and then closes in on the best. */
  private static double bestFit(DelayHistory delays) {
    double best = 0;
    double least = delays.misfit(0);
    double most = delays.mostNsPerByte();
    double fastest = delays.leastNsPerByte();
    for (double tried = most; tried > fastest; tried /= 2) {
      double misfit = delays.misfit(tried);
      if (misfit < least) {
        best = tried;
        least = misfit;
      }
    }
    double step = 2;
    for (int i = 0; i < SEARCH_STEPS && best > 0; i++) {
      step = Math.sqrt(step);
      for (double tried : new double[] {best / step, Math.min(most, best * step)}) {
        double misfit = delays.misfit(tried);
        if (misfit < least) {
          best = tried;
          least = misfit;
        }
      }
    }
    return best;
  }
}
