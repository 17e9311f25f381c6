package dev.tactus.model;

import dev.tactus.model.rounds.DatagramKind;
import dev.tactus.model.rounds.Initiator;
import dev.tactus.model.rounds.ProcessBehavior;
import dev.tactus.model.rounds.Responder;
import dev.tactus.model.rounds.RoundLink;
import dev.tactus.model.rounds.SingleInvocationRun;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Plays the paper's rounds event by event. It shares no formula with the exact values, and the same
 * seed gives the same result.
 *
 * <p>A simulation sees only what happens in its runs. With a small β, most of the expected sends of
 * {@link Protocol#SENDER} can come from runs too rare to be drawn.
 */
public final class RoundSimulator {
  private static final long MAX_TRIES = 100_000_000;
  private static final long MAX_TRIES_IN_FLIGHT = 100_000;

  private final Situation situation;
  private final long period;
  private final int runs;
  private final long seed;

  /**
   * Describes a simulation, and checks its size.
   *
   * @param situation the link, the processes, the load and the prices
   * @param period the rounds between repeats or heartbeats (δ)
   * @param runs how many invocations to play for each estimate
   * @param seed picks the runs
   * @throws IllegalArgumentException if the period is out of range, there are no runs, all runs
   *     together would take over 10⁸ tries, or a round trip spans over 10⁵ periods
   */
  public RoundSimulator(Situation situation, long period, int runs, long seed) {
    RangeChecks.period(period);
    if (runs < 1) {
      throw new IllegalArgumentException("runs must be 1 or more, but is " + runs);
    }
    Conditions conditions = situation.conditions();
    if (2 * conditions.delay() / period > MAX_TRIES_IN_FLIGHT) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "a round trip spans %.0f periods, and a simulation takes at most %d; raise delta",
              2 * conditions.delay() / period,
              MAX_TRIES_IN_FLIGHT));
    }
    if (runs * roughTries(conditions, period) > MAX_TRIES) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%d runs of about %.0f tries each are over the limit of %d tries in a simulation;"
                  + " lower runs or gamma, or raise delta",
              runs,
              roughTries(conditions, period),
              MAX_TRIES));
    }
    this.situation = situation;
    this.period = period;
    this.runs = runs;
    this.seed = seed;
  }

  /** Returns what is played. */
  public Situation situation() {
    return situation;
  }

  /** Returns δ, in rounds. */
  public long period() {
    return period;
  }

  /** Returns how many invocations are played for each estimate. */
  public int runs() {
    return runs;
  }

  /** Returns the seed that picks the runs. */
  public long seed() {
    return seed;
  }

  /** Plays {@code runs} single invocations. */
  public Single single(Protocol protocol) {
    Conditions conditions = situation.conditions();
    RoundLink link = link();
    RunningStats waiting = new RunningStats();
    RunningStats sends = new RunningStats();
    RunningStats cost = new RunningStats();
    for (int i = 0; i < runs; i++) {
      double senderCrash = crashTime(link, conditions.sender());
      double receiverCrash = crashTime(link, conditions.receiver());
      SingleInvocationRun.Outcome outcome =
          new SingleInvocationRun(
                  link, sender(protocol), senderCrash, receiver(protocol), receiverCrash)
              .play();
      waiting.add(outcome.waiting());
      sends.add(outcome.sends());
      cost.add(situation.prices().bill(outcome.sends(), 0, outcome.waiting()));
    }
    return new Single(waiting.estimate(), sends.estimate(), cost.estimate());
  }

  /**
   * Plays about {@code runs} invocations of SR_hb that share heartbeats while both processes are
   * up, and returns the cost of each. It is empty if that has no end or would take too long.
   */
  public Optional<Estimate> costWhileUp() {
    return new StreamSampler(this, link()).whileUp();
  }

  /**
   * Plays whole runs of repeated invocations, crashes included, and returns c^avg. It is empty if
   * the processes live too long for a hundred such runs to be played.
   */
  public Optional<Estimate> averageCost() {
    return new StreamSampler(this, link()).withCrashes();
  }

  private RoundLink link() {
    Conditions conditions = situation.conditions();
    return new RoundLink(conditions.delay(), conditions.lossRate(), new SplittableRandom(seed));
  }

  private ProcessBehavior sender(Protocol protocol) {
    return switch (protocol) {
      case SENDER -> new Initiator(DatagramKind.MESSAGE, period, false);
      case TRIVIAL, RECEIVER -> new Responder(DatagramKind.MESSAGE, period, false);
      case HEARTBEAT -> new Initiator(DatagramKind.MESSAGE, period, true);
      case RECEIVER_HEARTBEAT -> new Responder(DatagramKind.MESSAGE, period, true);
    };
  }

  private ProcessBehavior receiver(Protocol protocol) {
    return switch (protocol) {
      case TRIVIAL, SENDER -> new Responder(DatagramKind.ACK, period, false);
      case RECEIVER -> new Initiator(DatagramKind.REQUEST, period, false);
      case HEARTBEAT -> new Responder(DatagramKind.ACK, period, true);
      case RECEIVER_HEARTBEAT -> new Initiator(DatagramKind.REQUEST, period, true);
    };
  }

  private static double crashTime(RoundLink link, Lifetime process) {
    return link.crashTime(process.neverCrashes(), process.crashRate());
  }

  /** Sizes the job before it starts, and has no part in a result. */
  static double roughTries(Conditions conditions, long period) {
    double loss = conditions.lossRate();
    return 2 * conditions.delay() / period + (loss == 1 ? 1 : Math.pow(1 - loss, -3));
  }

  /**
   * The means of one protocol's runs.
   *
   * @param waiting the rounds until delivery or the first crash
   * @param sends the datagrams sent, without heartbeats
   * @param cost c₀
   */
  public record Single(Estimate waiting, Estimate sends, Estimate cost) {}
}
