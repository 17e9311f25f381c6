package dev.tactus.cli.commands;

import dev.tactus.cli.plan.AnalysisInputs;
import dev.tactus.cli.plan.RealProtocolReport;
import dev.tactus.faults.Faults;
import dev.tactus.model.Conditions;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.Measurement;
import dev.tactus.sim.SimulatedLink;
import dev.tactus.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code simulate --real}. Those that a node has too carry the same names. */
final class RealProtocolOptions {
  private static final String AUTO = "auto";

  @Option(
      names = "--faults",
      paramLabel = "LIST",
      description =
          "With --real: the link each way, as loss=5%%,delay=10ms. Default: tau and gamma.")
  private @Nullable String faults;

  @Option(
      names = "--link",
      paramLabel = "NAME=LIST",
      description =
          "With --real: one of the sender's links, with its faults or trace, c-send and c-byte."
              + " Repeat it to compare up to four together with each alone.")
  private List<String> linkTexts = new ArrayList<>();

  @Option(
      names = "--rate",
      paramLabel = "RATE",
      converter = QuantityConverters.PerSecond.class,
      description = "With --real: messages a second, at random times. Default: sigma.")
  private @Nullable Double rate;

  @Option(
      names = "--size",
      paramLabel = "BYTES",
      description = "With --real: the size of a message. Default: 64.")
  private int size = 64;

  @Option(names = "--unordered", description = "With --real: no message waits for an earlier one.")
  private boolean unordered;

  @Option(
      names = "--strategy",
      paramLabel = "NAME",
      description = "With --real: auto, heartbeat, sender, receiver or receiver-heartbeat.")
  private String strategy = AUTO;

  @Option(
      names = "--c-byte",
      paramLabel = "PRICE",
      converter = QuantityConverters.Amount.class,
      description = "With --real: the price of a byte. Default: the preset's.")
  private @Nullable Double bytePrice;

  @Option(
      names = "--heartbeat",
      paramLabel = "TIME",
      converter = QuantityConverters.Time.class,
      description = "With --real: pins the period, as --delta does. Default: tuned.")
  private @Nullable Double heartbeatMs;

  @Option(
      names = "--detect-within",
      paramLabel = "TIME",
      converter = QuantityConverters.Time.class,
      description = "With --real: the longest silence before a peer is suspected. Default: 5s.")
  private double detectWithinMs = 5_000;

  @Option(
      names = "--warm-up",
      paramLabel = "TIME",
      converter = QuantityConverters.Time.class,
      description = "With --real: the virtual time before measuring. Default: 10s.")
  private double warmUpMs = 10_000;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = QuantityConverters.Time.class,
      description =
          "With --real: the virtual time measured. Default: 60s, or all of a longer trace.")
  private @Nullable Double durationMs;

  /** Runs the protocol. The model's inputs supply what these flags leave unset. */
  RealProtocolReport run(AnalysisInputs inputs, Optional<Long> delta, long seed) {
    double perSecond = rate != null ? rate : 1000 * inputs.situation().sendRate();
    Prices prices = bytePrice == null ? inputs.prices() : inputs.prices().withPerByte(bytePrice);
    String name = protocol().map(Protocol::label).orElse(AUTO);
    List<SimulatedLink> links = new ArrayList<>();
    set("--link", () -> linkTexts.forEach(text -> links.add(SimulatedLinkParser.parse(text))));
    Faults only = links.isEmpty() ? link(inputs.conditions()) : null;
    var setup = new RealProtocolReport.Setup(only, links, perSecond, size, name, prices, seed);

    Simulation simulation =
        configure(only == null ? over(links) : Simulation.on(only), setup, delta);
    Duration duration = simulation.duration();
    Measurement together = simulation.run();
    List<Measurement> alone =
        links.size() == 1
            ? List.of(together)
            : links.stream()
                .map(link -> configure(over(List.of(link)), setup, delta).duration(duration).run())
                .toList();
    return new RealProtocolReport(setup, duration, together, alone);
  }

  private static Simulation over(List<SimulatedLink> links) {
    try {
      return Simulation.over(links);
    } catch (IllegalArgumentException wrong) {
      throw withFlag("--link", wrong);
    }
  }

  private Simulation configure(
      Simulation simulation, RealProtocolReport.Setup setup, Optional<Long> delta) {
    double perSecond = setup.messagesPerSecond();
    simulation.prices(setup.prices()).ordered(!unordered).seed(setup.seed());
    protocol().ifPresent(simulation::protocol);
    set(rate != null ? "--rate" : "--sigma", () -> simulation.messagesPerSecond(perSecond));
    set("--size", () -> simulation.messageBytes(size));
    set("--detect-within", () -> simulation.detectWithin(Time.duration(detectWithinMs)));
    set("--warm-up", () -> simulation.warmUp(Time.duration(warmUpMs)));
    Optional.ofNullable(durationMs)
        .ifPresent(ms -> set("--duration", () -> simulation.duration(Time.duration(ms))));
    delta.ifPresent(ms -> set("--delta", () -> simulation.heartbeat(Duration.ofMillis(ms))));
    Optional.ofNullable(heartbeatMs)
        .ifPresent(ms -> set("--heartbeat", () -> simulation.heartbeat(Time.duration(ms))));
    return simulation;
  }

  private Faults link(Conditions conditions) {
    if (faults == null) {
      return Faults.NONE
          .withDelay(Time.duration(conditions.delay()))
          .withLoss(conditions.lossRate());
    }
    try {
      return Faults.parse(faults);
    } catch (IllegalArgumentException wrong) {
      throw withFlag("--faults", wrong);
    }
  }

  private Optional<Protocol> protocol() {
    Optional<Protocol> named =
        Stream.of(Protocol.values())
            .filter(protocol -> protocol != Protocol.TRIVIAL)
            .filter(protocol -> protocol.label().equalsIgnoreCase(strategy))
            .findFirst();
    if (named.isEmpty() && !strategy.equalsIgnoreCase(AUTO)) {
      throw new IllegalArgumentException(
          "--strategy must be auto, heartbeat, sender, receiver or receiver-heartbeat, but is '"
              + strategy
              + "'");
    }
    return named;
  }

  private static void set(String flag, Runnable setting) {
    try {
      setting.run();
    } catch (IllegalArgumentException wrong) {
      throw withFlag(flag, wrong);
    }
  }

  private static IllegalArgumentException withFlag(String flag, IllegalArgumentException wrong) {
    return new IllegalArgumentException(flag + ": " + wrong.getMessage(), wrong);
  }
}
