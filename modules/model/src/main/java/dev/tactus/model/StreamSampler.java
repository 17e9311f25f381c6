package dev.tactus.model;

import dev.tactus.model.rounds.RepeatedInvocationRun;
import dev.tactus.model.rounds.RoundLink;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Estimates the cost per invocation of section 5. A run without end is sampled in windows of whole
 * periods; a run in which both processes crash is played from start to end.
 */
final class StreamSampler {
  private static final double NEVER = Double.POSITIVE_INFINITY;
  private static final int MIN_SAMPLES = 100;
  private static final double INVOCATIONS_PER_WINDOW = 50;
  private static final double MAX_TRIES = 20_000_000;

  /** Up to here a double counts rounds one by one, with room for a fractional delay. */
  private static final double MAX_ROUNDS = 1e13;

  private final Situation situation;
  private final long period;
  private final int runs;
  private final RoundLink link;
  private final double triesPerRound;

  StreamSampler(RoundSimulator simulator, RoundLink link) {
    this.situation = simulator.situation();
    this.period = simulator.period();
    this.runs = simulator.runs();
    this.link = link;
    this.triesPerRound =
        situation.sendRate() * RoundSimulator.roughTries(situation.conditions(), period);
  }

  Optional<Estimate> whileUp() {
    return link.lossRate() == 1 ? Optional.empty() : windows(NEVER);
  }

  /** Samples each of the proof's three kinds of run, and weighs them by their chances. */
  Optional<Estimate> withCrashes() {
    double p = situation.conditions().sender().everCrashes();
    double q = situation.conditions().receiver().everCrashes();
    double[] chances = {(1 - p) * (1 - q), p * (1 - q) + q * (1 - p), p * q};
    double mean = 0;
    double margin = 0;
    for (int crashes = 0; crashes < chances.length; crashes++) {
      if (chances[crashes] > 0) {
        Optional<Estimate> kind = runsWith(crashes);
        if (kind.isEmpty()) {
          return kind;
        }
        mean += chances[crashes] * kind.get().mean();
        margin = Math.hypot(margin, chances[crashes] * kind.get().margin());
      }
    }
    return Optional.of(new Estimate(mean, margin));
  }

  private Optional<Estimate> runsWith(int crashes) {
    return switch (crashes) {
      case 0 -> whileUp();
      case 1 -> windows(0);
      default -> wholeRuns();
    };
  }

  /** The ratio of all cost to all invocations; its margin comes from each window's residual. */
  private Optional<Estimate> windows(double receiverCrash) {
    double periods = Math.ceil(INVOCATIONS_PER_WINDOW / (situation.sendRate() * period));
    double rounds = periods * period;
    int count = samples(runs / (rounds * situation.sendRate()), rounds);
    if (count == 0) {
      return Optional.empty();
    }
    double from = Math.floor(link.delay());
    List<RepeatedInvocationRun.Totals> windows = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      windows.add(stream(NEVER, receiverCrash).play(from, from + rounds));
    }
    double invocations =
        windows.stream().mapToDouble(RepeatedInvocationRun.Totals::invocations).sum();
    double mean = windows.stream().mapToDouble(window -> bill(window, periods)).sum() / invocations;
    RunningStats residuals = new RunningStats();
    windows.forEach(window -> residuals.add(bill(window, periods) - mean * window.invocations()));
    return Optional.of(new Estimate(mean, residuals.estimate().margin() * count / invocations));
  }

  private Optional<Estimate> wholeRuns() {
    double senderRate = situation.conditions().sender().crashRate();
    double receiverRate = situation.conditions().receiver().crashRate();
    int count = samples(runs, 1 / senderRate + 1 / receiverRate);
    if (count == 0 || link.lossRate() == 1) {
      return Optional.empty();
    }
    RunningStats average = new RunningStats();
    for (int i = 0; i < count; i++) {
      double p = link.crashTime(0, senderRate);
      double q = link.crashTime(0, receiverRate);
      RepeatedInvocationRun.Totals out = stream(p, q).play(0, NEVER);
      RepeatedInvocationRun.Totals back = stream(q, p).play(0, NEVER);
      double cost = bill(out, Math.ceil(q / period)) + bill(back, Math.ceil(p / period));
      average.add(cost / (out.invocations() + back.invocations() + 1));
    }
    return Optional.of(average.estimate());
  }

  /** Returns how many stretches of so many rounds to play, or 0 if too few can be afforded. */
  private int samples(double wanted, double rounds) {
    double affordable = MAX_TRIES / Math.max(1, rounds * triesPerRound);
    return rounds <= MAX_ROUNDS && affordable >= MIN_SAMPLES
        ? (int) Math.max(MIN_SAMPLES, Math.min(wanted, affordable))
        : 0;
  }

  private RepeatedInvocationRun stream(double senderCrash, double receiverCrash) {
    return new RepeatedInvocationRun(
        link, situation.sendRate(), period, senderCrash, receiverCrash);
  }

  private double bill(RepeatedInvocationRun.Totals totals, double heartbeats) {
    return situation.prices().bill(totals.sends() + heartbeats, 0, totals.waiting());
  }
}
