package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import java.util.random.RandomGenerator;

/**
 * The price of a byte on a congested link, in milliseconds of waiting, found by feedback (after
 * Kelly). A datagram pays at least the queue that it joins. While plans still buy redundancy at
 * that price, it rises quickly. It falls slowly, and at a random pace, so that many senders do not
 * return together.
 */
final class ScarcityPrice {
  private static final double RISE = 4;

  /** The price of a datagram, in round trips: where a rise starts, and more than any copy saves. */
  private static final double INITIAL_PRICE = 1.0 / 8;

  private static final double MAX_PRICE = 16;

  /** A plan takes this long to answer a new price. */
  private static final long REPLAN_NS = 120 * Time.MILLISECOND;

  /** The size of datagrams is a mean over so many. As many are needed to see a queue. */
  private static final int MEAN_DATAGRAMS = 8;

  private static final long MAX_GAP_NS = Time.SECOND;

  /** The half-life, in the times that it takes to make a plan, and to see what comes of it. */
  private static final double MIN_HALF_LIFE = 3;

  private static final double MAX_HALF_LIFE = 243;

  /** Redundancy that congests the link again within so many of those times lengthens it. */
  private static final double RELAPSE = 12;

  /** A price is forgotten after so many half-lives. */
  private static final double MEMORY = 16;

  private static final double BACK_OFF = 3;

  private final RandomGenerator random;
  private Price ofQueue = Price.NONE;
  private Price ofFeedback = Price.NONE;
  private double datagramBytes = LinkEstimates.ACK_BYTES;
  private double gapNs;
  private long lastSentNs = Time.LONG_AGO;
  private long redundantNs = Time.LONG_AGO;

  /** Datagrams with redundancy since the price last rose. */
  private long redundantDatagrams;

  private double halfLife = MIN_HALF_LIFE;

  /** A price as it was set, from when it decays. */
  private record Price(double msPerByte, long setNs, double halfLifeNs) {
    static final Price NONE = new Price(0, Time.LONG_AGO, 1);

    boolean isForgotten(long nowNs) {
      return nowNs - setNs > MEMORY * halfLifeNs;
    }

    double at(long nowNs) {
      return isForgotten(nowNs) ? 0 : msPerByte * StrictMath.pow(2, (setNs - nowNs) / halfLifeNs);
    }
  }

  ScarcityPrice(RandomGenerator random) {
    this.random = random;
  }

  double msPerByte(long nowNs, double meanQueueNs) {
    double ofMeanQueue = meanQueueNs / Time.MILLISECOND / datagramBytes;
    return Math.max(ofMeanQueue, Math.max(ofQueue.at(nowNs), ofFeedback.at(nowNs)));
  }

  void onDataSent(long nowNs, int wireBytes) {
    datagramBytes += (wireBytes - datagramBytes) / MEAN_DATAGRAMS;
    gapNs += (Math.min(MAX_GAP_NS, nowNs - lastSentNs) - gapNs) / (4 * MEAN_DATAGRAMS);
    lastSentNs = nowNs;
  }

  /** The mean size of our data packets. */
  double datagramBytes() {
    return datagramBytes;
  }

  /** After an outage every sender has a backlog, which will queue for a moment. */
  void onOutageEnded(long nowNs, long rttNs) {
    ofQueue = new Price(2 * Time.toMs(rttNs) / datagramBytes, nowNs, (double) rttNs + REPLAN_NS);
  }

  /** Notes that the plan asks for redundancy, whether or not there is room for it. */
  void onRedundancy(long nowNs) {
    redundantNs = nowNs;
    redundantDatagrams++;
  }

  /** What raised the price was no congestion, or is gone. */
  void reset() {
    ofFeedback = Price.NONE;
    halfLife = MIN_HALF_LIFE;
  }

  boolean wasPlainSince(long sinceNs) {
    return redundantNs < sinceNs;
  }

  /** Notes a standing queue, or a link that is full without one. The round trip has no queue. */
  void onCongestion(long nowNs, long queueNs, long rttNs) {
    long stepNs = rttNs + REPLAN_NS;
    if (queueNs > 0) {
      ofQueue = new Price(Time.toMs(queueNs) / datagramBytes, nowNs, (double) stepNs);
    }
    long sinceRiseNs = nowNs - ofFeedback.setNs();
    if (sinceRiseNs < stepNs
        || wasPlainSince(Math.max(ofFeedback.setNs() + REPLAN_NS, nowNs - 2 * stepNs - queueNs))) {
      return;
    }
    double feedbackNs = stepNs + MEAN_DATAGRAMS * gapNs;
    if (ofFeedback.isForgotten(nowNs)) {
      halfLife = Math.max(MIN_HALF_LIFE, halfLife / BACK_OFF);
    } else if (sinceRiseNs > MIN_HALF_LIFE * stepNs
        && redundantDatagrams * gapNs < RELAPSE * feedbackNs) {
      halfLife = Math.min(MAX_HALF_LIFE, halfLife * BACK_OFF);
    }
    redundantDatagrams = 0;
    double perRoundTrip = Time.toMs(rttNs) / datagramBytes;
    double risen = Math.max(RISE * ofFeedback.at(nowNs), INITIAL_PRICE * perRoundTrip);
    ofFeedback =
        new Price(
            Math.min(risen, MAX_PRICE * perRoundTrip),
            nowNs,
            halfLife * feedbackNs * random.nextDouble(0.6, 1.4));
  }
}
