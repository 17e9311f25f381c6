package dev.tactus.model.rounds;

import java.util.ArrayList;
import java.util.List;

/**
 * Repeated invocations of SR_hb in one direction, which share the receiver's heartbeats. One that
 * arrives in the round of an invocation serves it.
 *
 * <p>With a fractional delay, invocations come at the point in each round where heartbeats arrive.
 * The clock here runs behind by that fraction, so that both fall on whole numbers.
 */
public final class RepeatedInvocationRun {
  private final RoundLink link;
  private final double sendRate;
  private final long period;
  private final double senderCrash;
  private final double receiverCrash;
  private final List<Message> open = new ArrayList<>();
  private double nextInvocation;
  private double invocations;
  private double sends;
  private double waiting;

  /** Prepares a run in which the processes crash at these rounds, which may be infinite. */
  public RepeatedInvocationRun(
      RoundLink link, double sendRate, long period, double senderCrash, double receiverCrash) {
    this.link = link;
    this.sendRate = sendRate;
    this.period = period;
    this.senderCrash = senderCrash - link.delay() % 1;
    this.receiverCrash = receiverCrash - link.delay() % 1;
  }

  /** Plays each invocation from round {@code from} and before {@code until} to its end. */
  public Totals play(double from, double until) {
    double end = Math.min(until, senderCrash);
    double firstArrival = Math.floor(link.delay());
    nextInvocation = from + idleRounds();
    double now = firstArrival;
    while (nextInvocation < end || !open.isEmpty()) {
      if (open.isEmpty()) {
        now += Math.max(0, Math.ceil((nextInvocation - now) / period)) * period;
      }
      if (now >= senderCrash || now - firstArrival >= receiverCrash) {
        break;
      }
      invokeBefore(Math.min(now + 1, end));
      settle(now);
      if (link.delivers()) {
        for (Message message : open) {
          sendCopy(message, now);
        }
      }
      now += period;
    }
    while (nextInvocation < end) {
      invokeBefore(Math.min(nextInvocation + 1, end));
      settle(Double.POSITIVE_INFINITY);
    }
    settle(Double.POSITIVE_INFINITY);
    return new Totals(invocations, sends, waiting);
  }

  private double idleRounds() {
    return sendRate >= 1 ? 0 : link.drawGeometric(sendRate);
  }

  /** A rate above 1 makes its whole part in every round, and one more by chance. */
  private void invokeBefore(double limit) {
    while (nextInvocation < limit) {
      boolean oneMore = sendRate < 1 || link.random().nextDouble() < sendRate % 1;
      for (long i = (long) sendRate + (oneMore ? 1 : 0); i > 0; i--) {
        open.add(new Message(nextInvocation));
        invocations++;
      }
      nextInvocation += 1 + idleRounds();
    }
  }

  private void sendCopy(Message message, double now) {
    sends++;
    double arrival = now + link.delay();
    if (link.delivers() && arrival < receiverCrash) {
      message.deliveredAt = Math.min(message.deliveredAt, arrival);
      sends++;
      if (link.delivers()) {
        message.ackedAt = Math.min(message.ackedAt, arrival + link.delay());
      }
    }
  }

  /** Closes the invocations whose ack has arrived, and books their waiting. */
  private void settle(double now) {
    double firstCrash = Math.min(senderCrash, receiverCrash);
    for (Message message : open) {
      if (message.ackedAt <= now) {
        waiting += Math.max(0, Math.min(message.deliveredAt, firstCrash) - message.invokedAt);
      }
    }
    open.removeIf(message -> message.ackedAt <= now);
  }

  /**
   * What the invocations took in all.
   *
   * @param invocations how many there were
   * @param sends their copies and acks
   * @param waiting their rounds of waiting
   */
  public record Totals(double invocations, double sends, double waiting) {}

  private static final class Message {
    private final double invokedAt;
    private double deliveredAt = Double.POSITIVE_INFINITY;
    private double ackedAt = Double.POSITIVE_INFINITY;

    Message(double invokedAt) {
      this.invokedAt = invokedAt;
    }
  }
}
