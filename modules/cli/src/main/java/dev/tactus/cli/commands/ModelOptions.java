package dev.tactus.cli.commands;

import dev.tactus.cli.config.CompletionCandidates;
import dev.tactus.cli.config.NodeOptions;
import dev.tactus.cli.measurements.MeasuredLink;
import dev.tactus.cli.plan.AnalysisInputs;
import dev.tactus.model.Conditions;
import dev.tactus.model.Invocation;
import dev.tactus.model.Lifetime;
import dev.tactus.model.Prices;
import dev.tactus.model.Situation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that {@code plan} and {@code simulate} share. */
final class ModelOptions {
  private static final double DEFAULT_DELAY = 10;
  private static final double DEFAULT_LOSS_RATE = 0.01;

  @Option(
      names = "--tau",
      paramLabel = "TIME",
      converter = QuantityConverters.Delay.class,
      description = "The one-way delay. A bare time is in rounds of 1 ms. Default: 10ms.")
  private @Nullable Double delay;

  @Option(
      names = "--gamma",
      paramLabel = "CHANCE",
      converter = QuantityConverters.Probability.class,
      description = "The chance that a datagram is lost, as 0.05 or 5%%. Default: 1%%.")
  private @Nullable Double lossRate;

  @Option(
      names = "--from",
      paramLabel = "FILE",
      description =
          "Takes tau and gamma from the output of ping, fping, mtr or irtt, a table or a --report file.")
  private @Nullable Path from;

  @Option(
      names = "--peer",
      paramLabel = "NAME",
      description = "The peer or host to read, if the file has several.")
  private @Nullable String peer;

  @Option(
      names = "--alpha-p",
      paramLabel = "CHANCE",
      converter = QuantityConverters.Probability.class,
      description = "The chance that the sender never crashes. Default: 1.")
  private double senderNeverCrashes = 1;

  @Option(
      names = "--alpha-q",
      paramLabel = "CHANCE",
      converter = QuantityConverters.Probability.class,
      description = "The chance that the receiver never crashes. Default: 1.")
  private double receiverNeverCrashes = 1;

  @Option(
      names = "--beta-p",
      paramLabel = "RATE",
      converter = QuantityConverters.CrashRate.class,
      description =
          "Otherwise, the sender's chance to crash in each round, or 1/30d. Default: 1e-9.")
  private double senderCrashRate = 1e-9;

  @Option(
      names = "--beta-q",
      paramLabel = "RATE",
      converter = QuantityConverters.CrashRate.class,
      description = "The same for the receiver. Default: 1e-9.")
  private double receiverCrashRate = 1e-9;

  @Option(
      names = "--sigma",
      paramLabel = "RATE",
      converter = QuantityConverters.SendRate.class,
      description = "The chance of a message in each round, or a rate. Default: 10/s.")
  private double sendRate = 0.01;

  @Option(
      names = "--delta",
      paramLabel = "TIME",
      converter = QuantityConverters.Period.class,
      description = "The period of repeats and heartbeats. Default: the best heartbeat period.")
  private @Nullable Long period;

  @Option(
      names = "--prices",
      paramLabel = "PRESET",
      completionCandidates = CompletionCandidates.Presets.class,
      description = "realtime, balanced or metered. Default: balanced.")
  private String preset = "balanced";

  @Option(
      names = "--c-send",
      paramLabel = "PRICE",
      converter = QuantityConverters.Amount.class,
      description = "The price of a datagram. Default: 1.")
  private @Nullable Double sendPrice;

  @Option(
      names = "--c-wait",
      paramLabel = "PRICE",
      converter = QuantityConverters.Amount.class,
      description = "The price of one message waiting one round. Default: the preset's.")
  private @Nullable Double waitPrice;

  @Option(names = "--json", description = "Prints JSON.")
  private boolean json;

  boolean json() {
    return json;
  }

  Optional<Long> period() {
    return Optional.ofNullable(period);
  }

  Optional<Path> from() {
    return Optional.ofNullable(from);
  }

  /** Reads the file, if there is one. A flag overrides the file. */
  AnalysisInputs inputs() throws IOException {
    if (from == null && peer != null) {
      throw new IllegalArgumentException(
          "--peer picks a peer or a host of a file, so it needs --from");
    }
    Optional<MeasuredLink> link =
        from == null ? Optional.empty() : Optional.of(MeasuredLink.read(from, peer));
    var conditions =
        new Conditions(
            delay != null ? delay : link.map(MeasuredLink::delay).orElse(DEFAULT_DELAY),
            lossRate != null
                ? lossRate
                : link.map(MeasuredLink::lossRate).orElse(DEFAULT_LOSS_RATE),
            new Lifetime(senderNeverCrashes, senderCrashRate),
            new Lifetime(receiverNeverCrashes, receiverCrashRate));
    var situation = new Situation(conditions, sendRate, prices());
    return new AnalysisInputs(situation, period != null ? period : defaultPeriod(situation), link);
  }

  private Prices prices() {
    Prices base = NodeOptions.preset(preset);
    return base.withPerDatagram(sendPrice != null ? sendPrice : base.perDatagram())
        .withPerWaitMs(waitPrice != null ? waitPrice : base.perWaitMs());
  }

  /** Where longer is always better, one round trip is the period that wastes no copy. */
  private static long defaultPeriod(Situation situation) {
    long best = situation.bestPeriod();
    return best < Invocation.MAX_PERIOD
        ? best
        : (long) Math.max(1, Math.ceil(2 * situation.conditions().delay()));
  }
}
