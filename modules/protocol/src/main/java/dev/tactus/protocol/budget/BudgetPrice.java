package dev.tactus.protocol.budget;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Time;

/**
 * How far spending is ahead of a budget's pace, and the price of a byte that follows from it.
 *
 * <p>It is a leaky bucket. It holds the budget's burst, and the rest of the budget drains evenly
 * over the period, so no stretch of one period takes more than the budget. The bucket has {@value
 * #STEPS} steps, and each step that fills doubles the price of sending.
 */
final class BudgetPrice {
  private static final int STEPS = 40;

  /** From this step on, only silence can stop a peer that does not know of the budget. */
  private static final int SILENT_STEP = 36;

  /** A peer that knows of it would only answer silence with pings, so it is given far longer. */
  private static final int TRUSTING_SILENT_STEP = 2 * STEPS;

  /** No datagram of messages leaves from here on, whatever their prices. */
  private static final int LAST_DATA_STEP = 32;

  /** A message that has begun may go on for so many steps more. */
  private static final int FINISHING_STEPS = 4;

  /** Strangers get no refusal or notice from here on, so that they cannot make messages wait. */
  private static final int LAST_NOTICE_STEP = 10;

  /** A channel waits while a datagram costs more than this much of a message's waiting. */
  private static final double PATIENCE_MS = 3_600_000;

  /** A message must cross within one session. It can count on the pace for this long. */
  private static final long CROSSING_NS = 12 * 3600 * Time.SECOND;

  /** Of those bytes, the rest goes to headers, acks and retransmissions. */
  private static final double PAYLOAD_SHARE = 0.75;

  /** A full datagram, as an IP packet. */
  private static final int DATAGRAM_BYTES = 1250;

  /** Where sending is free, a byte starts from the price of so many milliseconds of waiting. */
  private static final double MIN_BYTE_MS = 1e-6;

  final BudgetTerms terms;
  final double stepBytes;
  private final double nsPerByte;

  /** When the pace will have caught up with what is spent. */
  private long paidUntilNs = Time.LONG_AGO;

  BudgetPrice(BudgetTerms terms) {
    this.terms = terms;
    stepBytes = terms.burstBytes() / STEPS;
    double pace = terms.bytes() - terms.burstBytes();
    // No price holds up the pings of an outage, so they are kept back.
    nsPerByte = terms.periodNs() / (pace - Math.min(PeerBudget.UNSEEN_BYTES, pace / 20));
  }

  void spend(long nowNs, long bytes) {
    setAhead(nowNs, aheadBytes(nowNs) + (double) bytes);
  }

  double aheadBytes(long nowNs) {
    return Math.max(0, paidUntilNs - nowNs) / nsPerByte;
  }

  double steps(long nowNs) {
    return aheadBytes(nowNs) / stepBytes;
  }

  /** So much is spent between two BUDGET frames at least, so that they cost little. */
  double bytesBetweenNews() {
    return Math.max(stepBytes / 4, DATAGRAM_BYTES);
  }

  /** A debt is not carried beyond one period, in which it no longer counts. */
  void setAhead(long nowNs, double bytes) {
    paidUntilNs = nowNs + (long) Math.ceil(Math.min((double) terms.periodNs(), bytes * nsPerByte));
  }

  /** What the budget adds to the price of a byte, in the unit of these prices. */
  double perByte(long nowNs, Prices prices) {
    int step = (int) Math.min(STEPS, steps(nowNs));
    return basePrice(prices) * ((1L << step) - 1);
  }

  /** When a message of this size may begin. A large one waits until it can be finished. */
  long startDueNs(Prices prices, long messageBytes) {
    double spareSteps = (largestMessage(prices) - messageBytes) / PAYLOAD_SHARE / stepBytes;
    return belowStepNs(Math.min(waitingStep(prices), 1 + Math.max(0, spareSteps)));
  }

  /** When messages that have begun may go on, or be retransmitted. */
  long finishDueNs(Prices prices) {
    return belowStepNs(finishingStep(prices));
  }

  /** When any message, or any redundancy, may leave. */
  long dataDueNs() {
    return belowStepNs(LAST_DATA_STEP);
  }

  long noticeDueNs() {
    return belowStepNs(LAST_NOTICE_STEP);
  }

  long silentUntilNs(boolean peerKnows) {
    return belowStepNs(peerKnows ? TRUSTING_SILENT_STEP : SILENT_STEP);
  }

  /** The largest message that can cross before its session ends. */
  long largestMessage(Prices prices) {
    double bytes = (finishingStep(prices) - 1) * stepBytes + CROSSING_NS / nsPerByte;
    return (long) (PAYLOAD_SHARE * bytes);
  }

  /** The step at which a datagram costs more than waiting is worth, at these prices. */
  private int waitingStep(Prices prices) {
    double worth = prices.perWaitMs() * PATIENCE_MS;
    double factor = worth == 0 ? 0 : worth / (DATAGRAM_BYTES * basePrice(prices));
    return Math.min(1 + Math.getExponent(1 + factor), LAST_DATA_STEP - FINISHING_STEPS);
  }

  private int finishingStep(Prices prices) {
    return waitingStep(prices) + FINISHING_STEPS;
  }

  private long belowStepNs(double step) {
    return paidUntilNs - (long) (step * stepBytes * nsPerByte);
  }

  /** The user's price for a byte of a full datagram. */
  private static double basePrice(Prices prices) {
    return Math.max(prices.bill(1.0 / DATAGRAM_BYTES, 1, 0), prices.bill(0, 0, MIN_BYTE_MS));
  }
}
