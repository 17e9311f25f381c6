package dev.tactus.sim;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.NumberedPayloads;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Runs two nodes of the real protocol in virtual time, one sending to the other on one channel, and
 * measures the cost from outside. The same settings give the same result. No socket is opened.
 *
 * <pre>{@code
 * Measurement result =
 *     Simulation.on(Faults.parse("loss=5%,delay=10ms"))
 *         .messagesPerSecond(200)
 *         .prices(Prices.REALTIME)
 *         .run();
 * }</pre>
 *
 * <p>Each method throws {@link IllegalArgumentException} for a value out of range. Not safe for use
 * by several threads.
 */
public final class Simulation {
  private static final Duration MAX_DURATION = Duration.ofHours(24);
  private static final long MAX_MESSAGES = 500_000;
  private static final long MAX_BYTES = 4L << 30;
  private static final long MAX_HEARTBEATS = 20_000_000;
  private static final int PREDICTION_SAMPLES = 100;
  private static final long DEFAULT_DURATION_NS = 60 * Time.SECOND;
  private static final long MAX_DRAIN_NS = 60 * Time.SECOND;

  private List<SimulatedLink> links;
  private double messagesPerSecond = 100;
  private int messageBytes = 64;
  private boolean ordered = true;
  private Prices prices = Prices.BALANCED;
  private StrategyKind strategy = StrategyKind.AUTO;
  private long heartbeatNs;
  private long detectWithinNs = 5 * Time.SECOND;
  private long warmUpNs = 10 * Time.SECOND;
  private long chosenDurationNs;
  private long seed = 1;

  private Simulation(List<SimulatedLink> links) {
    this.links = links;
  }

  /** Starts from a link that has these faults in each direction, drawn independently. */
  public static Simulation on(Faults link) {
    return new Simulation(List.of(SimulatedLink.unnamed(Objects.requireNonNull(link, "link"))));
  }

  /**
   * Starts from a sender that has one to four links with different names, and chooses among them as
   * a node does. The receiver has one address, which each of them reaches.
   *
   * @throws IllegalArgumentException for no link, more than four, or a name that is repeated
   */
  public static Simulation over(List<SimulatedLink> links) {
    int count = links.size();
    int most = LinkTerms.MAX_COUNT;
    require(count >= 1 && count <= most, "the number of links must be from 1 to " + most, count);
    Set<String> names = new HashSet<>();
    for (SimulatedLink link : links) {
      if (!names.add(link.name())) {
        throw new IllegalArgumentException(
            "link '" + link.name() + "' is listed twice; give each link its own name");
      }
    }
    return new Simulation(List.copyOf(links));
  }

  /**
   * Gives the direction from the receiver to the sender other faults, on every link. By default it
   * has the same.
   */
  public Simulation returnLink(Faults link) {
    Objects.requireNonNull(link, "link");
    links = links.stream().map(each -> each.withReturnFaults(link)).toList();
    return this;
  }

  /**
   * Sets the mean rate of sends, which come at independent random times: from 10⁻⁶ to 10⁷, and 100
   * by default.
   */
  public Simulation messagesPerSecond(double rate) {
    require(
        rate >= 1e-6 && rate <= 1e7, "the message rate must be from 1e-6 to 1e7 a second", rate);
    messagesPerSecond = rate;
    return this;
  }

  /** Sets the size of each message, from 0 bytes to 16 MiB. The default is 64. */
  public Simulation messageBytes(int bytes) {
    int most = Limits.DEFAULT.messageBytes();
    require(bytes >= 0 && bytes <= most, "a message must have 0 to " + most + " bytes", bytes);
    messageBytes = bytes;
    return this;
  }

  /** Says whether a message waits for those before it. By default it does. */
  public Simulation ordered(boolean ordered) {
    this.ordered = ordered;
    return this;
  }

  /** Sets the prices that both nodes plan with, and that are billed. The default is balanced. */
  public Simulation prices(Prices prices) {
    this.prices = Objects.requireNonNull(prices, "prices");
    return this;
  }

  /**
   * Runs one of the paper's four working protocols, in place of the default, {@code auto}.
   *
   * @throws IllegalArgumentException for {@link Protocol#TRIVIAL}, which sends nothing
   */
  public Simulation protocol(Protocol protocol) {
    strategy =
        switch (protocol) {
          case HEARTBEAT -> StrategyKind.HEARTBEAT;
          case SENDER -> StrategyKind.SENDER;
          case RECEIVER -> StrategyKind.RECEIVER;
          case RECEIVER_HEARTBEAT -> StrategyKind.RECEIVER_HEARTBEAT;
          case TRIVIAL ->
              throw new IllegalArgumentException(
                  "the trivial protocol sends nothing, so there is nothing to run; pick another");
        };
    return this;
  }

  /** Pins the period δ, from 1 ms. By default it is tuned. */
  public Simulation heartbeat(Duration period) {
    heartbeatNs = nanos("the heartbeat period", period, Duration.ofMillis(1));
    return this;
  }

  /** Sets the longest silence before a peer is suspected, from 10 ms. The default is 5 s. */
  public Simulation detectWithin(Duration silence) {
    detectWithinNs = nanos("the detection time", silence, Duration.ofMillis(10));
    return this;
  }

  /** Sets how long the load runs before it is measured. The default is 10 s. */
  public Simulation warmUp(Duration time) {
    warmUpNs = nanos("the warm-up", time, Duration.ZERO);
    return this;
  }

  /**
   * Sets how long it is measured, up to 24 hours. The default is 60 s, or one replay of the longest
   * trace if that takes longer, as far as the limits of {@link #run} allow.
   */
  public Simulation duration(Duration time) {
    chosenDurationNs = nanos("the duration", time, Duration.ofMillis(1));
    return this;
  }

  /** Returns how long it is measured, with the settings so far. */
  public Duration duration() {
    if (chosenDurationNs != 0) {
      return Duration.ofNanos(chosenDurationNs);
    }
    double messages = Math.min(MAX_MESSAGES, MAX_BYTES / Math.max(1, messageBytes));
    double allowedNs = messages / messagesPerSecond * Time.SECOND;
    if (heartbeatNs != 0) {
      allowedNs = Math.min(allowedNs, (double) heartbeatNs * MAX_HEARTBEATS);
    }
    long longestNs = Math.min(MAX_DURATION.toNanos(), (long) allowedNs - warmUpNs);
    long traceNs =
        links.stream()
            .flatMap(link -> Stream.of(link.faults(), link.returnFaults()))
            .mapToLong(Simulation::traceNs)
            .max()
            .orElse(0);
    return Duration.ofNanos(Math.max(DEFAULT_DURATION_NS, Math.min(traceNs, longestNs)));
  }

  private static long traceNs(Faults link) {
    return link.trace().map(trace -> trace.duration().toNanos()).orElse(0L);
  }

  /** Sets the seed of the load, the nodes and the faults. The default is 1. */
  public Simulation seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Runs the simulation.
   *
   * @throws IllegalArgumentException if it would take over 500,000 messages, 4 GiB of payload or 20
   *     million pinned periods, or if no message was sent in the measured time
   */
  public Measurement run() {
    long durationNs = duration().toNanos();
    refuseIfTooLarge(warmUpNs + durationNs);
    World world = new World(seed);
    Host sender = world.start(settings("sender"));
    Host receiver = world.start(settings("receiver"));
    List<LinkMeter> linkMeters =
        links.stream().map(link -> LinkMeter.connect(link, sender, receiver)).toList();
    if (links.get(0).isNamed()) {
      // A process learns its links as it starts.
      sender.start();
    }
    Flow flow = sender.list(receiver).flow(receiver, "default").size(messageBytes);
    if (messageBytes < NumberedPayloads.NUMBER_BYTES) {
      flow.stored();
    }
    flow.poisson(messagesPerSecond);
    world.runFor(warmUpNs);

    int refusedBefore = flow.refused();
    PeerReport.Repair repairBefore = sender.report(receiver).traffic().repair();
    CostMeter meter = world.meter(sender, receiver);
    linkMeters.forEach(LinkMeter::reset);
    double predicted = 0;
    for (int i = 0; i < PREDICTION_SAMPLES; i++) {
      world.runFor(durationNs / PREDICTION_SAMPLES);
      predicted += sender.report(receiver).bill().plannedCostPerMessage() / PREDICTION_SAMPLES;
    }
    meter.stop();
    var bill =
        new Measurement.Bill(prices, linkMeters.stream().map(link -> link.read(prices)).toList());
    int refused = flow.refused() - refusedBefore;
    var report = sender.report(receiver);
    // The load goes on, since the last messages may be batched with later ones.
    world.runUntil(meter::allArrived, Math.min(MAX_DRAIN_NS, durationNs + warmUpNs));
    CostMeter.Reading reading = meter.read();
    if (reading.messages() + refused == 0) {
      throw new IllegalArgumentException(
          "no message was sent in the measured time; raise the duration or the message rate");
    }
    return new Measurement(reading, bill, predicted, refused, repairBefore, report);
  }

  private EndpointSettings settings(String name) {
    ChannelPolicy policy = new ChannelPolicy(prices, strategy, ordered);
    int datagramBytes = EndpointSettings.named(name).largestDatagram();
    return new EndpointSettings(
        name, policy, heartbeatNs, detectWithinNs, datagramBytes, Limits.DEFAULT);
  }

  private void refuseIfTooLarge(long totalNs) {
    long messages = Math.round(messagesPerSecond * totalNs / Time.SECOND);
    refuseOver(MAX_MESSAGES, messages, "messages");
    refuseOver(MAX_BYTES, messages * messageBytes, "bytes of payload");
    refuseOver(MAX_HEARTBEATS, heartbeatNs == 0 ? 0 : totalNs / heartbeatNs, "heartbeat periods");
  }

  private static void refuseOver(long limit, long amount, String what) {
    if (amount > limit) {
      throw new IllegalArgumentException(
          "the run would take %d %s, and the limit is %d; shorten the duration or the warm-up"
              .formatted(amount, what, limit));
    }
  }

  private static long nanos(String what, Duration time, Duration least) {
    boolean inRange = time.compareTo(least) >= 0 && time.compareTo(MAX_DURATION) <= 0;
    require(inRange, what + " must be from " + least.toMillis() + " ms to 24 hours", time);
    return time.toNanos();
  }

  private static void require(boolean holds, String rule, Object value) {
    if (!holds) {
      throw new IllegalArgumentException(rule + ", but is " + value);
    }
  }
}
