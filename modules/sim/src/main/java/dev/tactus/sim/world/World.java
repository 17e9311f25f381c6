package dev.tactus.sim.world;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.ProtocolEndpoint;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.GuaranteeChecker;
import dev.tactus.sim.check.SentMessage;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A simulation. Times are nanoseconds since it began; each process has a clock of its own.
 *
 * <pre>{@code
 * World world = new World(seed);
 * Host a = world.start("a");
 * Host b = world.start("b");
 * world.link(a, b, Faults.parse("loss=5%,delay=10ms"));
 * Flow flow = a.list(b).flow(b, "orders").size(64).poisson(200);
 * world.runFor(6 * SECOND);
 * Meter.Reading reading = world.measure(a, b, 60 * SECOND);
 * }</pre>
 */
public final class World {
  /** Makes the protocol of each process. */
  public interface EndpointFactory {
    Endpoint create(EndpointSettings settings, EndpointListener events, RandomGenerator random);
  }

  final EventQueue eventQueue = new EventQueue();
  final GuaranteeChecker checker = new GuaranteeChecker();
  final MessageRegistry messages = new MessageRegistry();
  final EndpointFactory endpoints;
  @Nullable SimIdentities identities;
  private final SplittableRandom random;
  private final SimNetwork network;
  private @Nullable Consumer<String> trace;
  private Function<byte[], String> decoder = bytes -> "";

  public World(long seed) {
    this(seed, ProtocolEndpoint::new);
  }

  /** Makes a world whose processes run something other than the plain protocol. */
  public World(long seed, EndpointFactory endpoints) {
    this.random = new SplittableRandom(seed);
    this.endpoints = endpoints;
    this.network = new SimNetwork(this);
  }

  /** Starts a host with the default settings. */
  public Host start(String name) {
    return start(EndpointSettings.named(name));
  }

  public Host start(EndpointSettings settings) {
    return host(settings).start();
  }

  /** Adds a host that is not running yet. */
  public Host host(EndpointSettings settings) {
    Host host = new Host(this, settings);
    if (identities != null) {
      identities.add(host);
    }
    return host;
  }

  /** Gives every host an identity. It must come before the first of them. */
  public SimIdentities useIdentities() {
    identities = new SimIdentities(random());
    return identities;
  }

  public SimNetwork network() {
    return network;
  }

  /** Gives both directions these faults. Each draws its own losses, from the world's seed. */
  public void link(Host one, Host other, Faults faults) {
    one.to(other).faults(faults);
    other.to(one).faults(faults);
  }

  /** Cuts both directions. */
  public void partition(Host one, Host other) {
    one.links().to(other).forEach(Route::cut);
    other.links().to(one).forEach(Route::cut);
  }

  public void heal(Host one, Host other) {
    one.links().to(other).forEach(Route::heal);
    other.links().to(one).forEach(Route::heal);
  }

  public long nowNs() {
    return eventQueue.nowNs();
  }

  /** Returns a new generator that follows from the world's seed. */
  public SplittableRandom random() {
    return random.split();
  }

  public void after(long delayNs, Runnable action) {
    eventQueue.schedule(nowNs() + delayNs, action);
  }

  public void runFor(long durationNs) {
    runUntil(() -> false, durationNs);
  }

  /** Runs until the condition holds, for at most so long. Returns whether it holds. */
  public boolean runUntil(BooleanSupplier condition, long limitNs) {
    long endNs = nowNs() + limitNs;
    while (!condition.getAsBoolean()) {
      if (!eventQueue.step(endNs)) {
        return condition.getAsBoolean();
      }
    }
    return true;
  }

  /**
   * Runs until every send of a living process has its outcome, and returns how long that took.
   *
   * @throws dev.tactus.sim.check.GuaranteeViolation if one has none within the limit
   */
  public long settle(long limitNs) {
    long startNs = nowNs();
    runUntil(() -> messages.open() == 0, limitNs);
    requireEnded(sent -> true);
    return nowNs() - startNs;
  }

  /** Throws a violation if one of these messages has no outcome, though its sender lives. */
  public void requireEnded(Predicate<SentMessage> which) {
    checker.requireEnded(which);
  }

  /** Starts to count what passes between two hosts, and what the first sends to the second. */
  public CostMeter meter(Host sender, Host receiver) {
    return new CostMeter(this, sender, receiver);
  }

  /** Measures for so long, then runs on until the measured messages have come, or as long again. */
  public CostMeter.Reading measure(Host sender, Host receiver, long durationNs) {
    CostMeter meter = meter(sender, receiver);
    runFor(durationNs);
    meter.stop();
    runUntil(meter::allArrived, durationNs);
    return meter.read();
  }

  /** Sends a line for each event to this sink. */
  public void trace(Consumer<String> sink) {
    trace = sink;
  }

  /** Has the trace show what this makes of each datagram. */
  public void decodeWith(Function<byte[], String> decoder) {
    this.decoder = decoder;
  }

  /** Adds a line to the trace, if there is one. */
  public void log(Object who, String what, Object detail) {
    if (trace != null) {
      double ms = Time.toMs(nowNs());
      Object shown =
          detail instanceof SimDatagram datagram
              ? datagram + ": " + decoder.apply(datagram.bytes())
              : detail;
      trace.accept(String.format(Locale.ROOT, "%12.3f %-6s %s %s", ms, who, what, shown));
    }
  }
}
