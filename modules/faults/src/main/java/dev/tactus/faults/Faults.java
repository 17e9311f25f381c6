package dev.tactus.faults;

import dev.tactus.faults.internal.Units;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What goes wrong in one direction of a link. Immutable; a {@link FaultyLink} plays it.
 *
 * <pre>{@code
 * Faults.parse("loss=5%,delay=10ms,jitter=2ms,seed=1")
 * Faults.NONE.withLoss(0.05).withDelay(Duration.ofMillis(10))
 * }</pre>
 *
 * <p>Each {@code with} method throws {@link IllegalArgumentException} for a value out of its range:
 * a share is from 0 to 1, and a time from zero to a day. A fault that is not set is off. Sizes and
 * rates count UDP payload.
 */
public final class Faults {
  private static final Duration MAX_TIME = Duration.ofDays(1);
  private static final int MAX_DATAGRAM_BYTES = 65_535;

  /** A perfect link. */
  public static final Faults NONE = new Faults(new Values());

  private final Values values;

  private Faults(Values values) {
    this.values = values;
  }

  /**
   * Reads a list such as {@code loss=5%,delay=10ms}. The keys are {@code loss}, {@code burst},
   * {@code delay}, {@code jitter}, {@code duplicate}, {@code reorder}, {@code reorder-by}, {@code
   * corrupt}, {@code rate}, {@code queue}, {@code mtu}, {@code trace} and {@code seed}. An empty
   * list and {@code none} give {@link #NONE}.
   *
   * @throws IllegalArgumentException if a key is unknown or repeated, a value is wrong, or a trace
   *     cannot be read
   */
  public static Faults parse(String list) {
    return FaultSyntax.parse(list);
  }

  /**
   * Returns these faults with one key of {@link #parse} set from its text.
   *
   * @throws IllegalArgumentException if the key is unknown, or the value is wrong
   */
  public Faults with(String key, String value) {
    return FaultSyntax.set(this, key, value);
  }

  /** Loses this share of the datagrams, from 0 to 1. */
  public Faults withLoss(double probability) {
    return changed(v -> v.loss = probability("loss", probability));
  }

  /**
   * Loses datagrams in runs of this mean length, at the same overall rate. The default of 1 loses
   * them independently, as does any length that independent losses reach by chance.
   *
   * @throws IllegalArgumentException unless it is from 1 to 10⁹
   */
  public Faults withBurst(double meanLength) {
    if (!(meanLength >= 1 && meanLength <= 1e9)) {
      throw new IllegalArgumentException(
          "burst must be a mean length of 1 to 1,000,000,000 datagrams, but is " + meanLength);
    }
    return changed(v -> v.burst = meanLength);
  }

  /** Delays each datagram. */
  public Faults withDelay(Duration delay) {
    return changed(v -> v.delay = time("delay", delay));
  }

  /** Varies the delay evenly by up to this much either way, without reordering. */
  public Faults withJitter(Duration jitter) {
    return changed(v -> v.jitter = time("jitter", jitter));
  }

  /** Delivers this share of the datagrams twice. */
  public Faults withDuplicate(double probability) {
    return changed(v -> v.duplicate = probability("duplicate", probability));
  }

  /** Holds back this share of the datagrams by up to {@link #reorderBy}, while others pass. */
  public Faults withReorder(double probability) {
    return changed(v -> v.reorder = probability("reorder", probability));
  }

  /** Sets the longest time that a reordered datagram is held back. The default is 10 ms. */
  public Faults withReorderBy(Duration upTo) {
    return changed(v -> v.reorderBy = time("reorder-by", upTo));
  }

  /** Flips one bit in this share of the datagrams. */
  public Faults withCorrupt(double probability) {
    return changed(v -> v.corrupt = probability("corrupt", probability));
  }

  /**
   * Passes datagrams through a bottleneck of so many bits a second; 0 removes it.
   *
   * @throws IllegalArgumentException if it is negative
   */
  public Faults withRate(long bitsPerSecond) {
    if (bitsPerSecond < 0) {
      throw new IllegalArgumentException("rate must be 0 or more, but is " + bitsPerSecond);
    }
    return changed(v -> v.rate = bitsPerSecond);
  }

  /**
   * Drops a datagram that would wait longer than this at the bottleneck. The default is 50 ms, and
   * the queue always holds at least 4,500 bytes.
   */
  public Faults withQueue(Duration longestWait) {
    return changed(v -> v.queue = time("queue", longestWait));
  }

  /**
   * Silently drops datagrams of more than so many bytes; 0 removes the limit.
   *
   * @throws IllegalArgumentException unless it is from 0 to 65,535
   */
  public Faults withMtu(int bytes) {
    if (bytes < 0 || bytes > MAX_DATAGRAM_BYTES) {
      throw new IllegalArgumentException("mtu must be 0 to 65,535 bytes, but is " + bytes);
    }
    return changed(v -> v.mtu = bytes);
  }

  /**
   * Replays a trace in a loop, from the next datagram on: half of each round trip as added delay,
   * and an outage for as long as a lost sample lasts. Null removes it.
   */
  public Faults withTrace(@Nullable Trace trace) {
    return changed(v -> v.trace = trace);
  }

  /** Sets the seed of all random choices. The default is 0. */
  public Faults withSeed(long seed) {
    return changed(v -> v.seed = seed);
  }

  /** Returns the share of datagrams lost. */
  public double loss() {
    return values.loss;
  }

  /** Returns the mean length of a run of losses; 1 means independent losses. */
  public double burst() {
    return values.burst;
  }

  /** Returns the one-way delay. */
  public Duration delay() {
    return values.delay;
  }

  /** Returns how far the delay varies either way. */
  public Duration jitter() {
    return values.jitter;
  }

  /** Returns the share of datagrams delivered twice. */
  public double duplicate() {
    return values.duplicate;
  }

  /** Returns the share of datagrams held back. */
  public double reorder() {
    return values.reorder;
  }

  /** Returns the longest time that a reordered datagram is held back. */
  public Duration reorderBy() {
    return values.reorderBy;
  }

  /** Returns the share of datagrams with a flipped bit. */
  public double corrupt() {
    return values.corrupt;
  }

  /** Returns the bottleneck's bits a second, or 0 if there is none. */
  public long rate() {
    return values.rate;
  }

  /** Returns the longest wait at the bottleneck. */
  public Duration queue() {
    return values.queue;
  }

  /** Returns the largest datagram that passes, or 0 if all do. */
  public int mtu() {
    return values.mtu;
  }

  /** Returns the trace that is replayed. */
  public Optional<Trace> trace() {
    return Optional.ofNullable(values.trace);
  }

  /** Returns the seed. */
  public long seed() {
    return values.seed;
  }

  /** Says whether every datagram arrives at once and unchanged. */
  public boolean isNone() {
    return values.loss == 0
        && values.delay.isZero()
        && values.jitter.isZero()
        && values.duplicate == 0
        && values.reorder == 0
        && values.corrupt == 0
        && values.rate == 0
        && values.mtu == 0
        && values.trace == null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Faults that && values.asList().equals(that.values.asList());
  }

  @Override
  public int hashCode() {
    return values.asList().hashCode();
  }

  /** Returns a list that {@link #parse} reads back. */
  @Override
  public String toString() {
    return FaultSyntax.format(this);
  }

  private Faults changed(Consumer<Values> change) {
    Values copy = values.copy();
    change.accept(copy);
    return new Faults(copy);
  }

  private static double probability(String name, double value) {
    if (!(value >= 0 && value <= 1)) {
      throw new IllegalArgumentException(
          name + " must be a probability from 0 to 1, but is " + value);
    }
    return Math.abs(value);
  }

  private static Duration time(String name, Duration value) {
    if (value.isNegative() || value.compareTo(MAX_TIME) > 0) {
      throw new IllegalArgumentException(
          name + " must be from 0 to " + Units.format(MAX_TIME) + " (a day), but is " + value);
    }
    return value;
  }

  /** Changed only before a {@code Faults} wraps it, whose final field then publishes it safely. */
  private static final class Values {
    double loss;
    double burst = 1;
    Duration delay = Duration.ZERO;
    Duration jitter = Duration.ZERO;
    double duplicate;
    double reorder;
    Duration reorderBy = Duration.ofMillis(10);
    double corrupt;
    long rate;
    Duration queue = Duration.ofMillis(50);
    int mtu;
    @Nullable Trace trace;
    long seed;

    Values copy() {
      Values copy = new Values();
      copy.loss = loss;
      copy.burst = burst;
      copy.delay = delay;
      copy.jitter = jitter;
      copy.duplicate = duplicate;
      copy.reorder = reorder;
      copy.reorderBy = reorderBy;
      copy.corrupt = corrupt;
      copy.rate = rate;
      copy.queue = queue;
      copy.mtu = mtu;
      copy.trace = trace;
      copy.seed = seed;
      return copy;
    }

    List<@Nullable Object> asList() {
      return Arrays.asList(
          loss, burst, delay, jitter, duplicate, reorder, reorderBy, corrupt, rate, queue, mtu,
          trace, seed);
    }
  }
}
