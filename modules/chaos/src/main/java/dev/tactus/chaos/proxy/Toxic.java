package dev.tactus.chaos.proxy;

import dev.tactus.faults.Faults;
import java.time.Duration;
import java.util.SplittableRandom;

/**
 * One fault on one direction of a proxy. Datagrams pass an effect that is for TCP alone, and
 * streams one that is for UDP alone.
 *
 * @param toxicity the chance that it applies to a client
 * @param seed decides, with the client's number, whether it applies and what it does
 */
public record Toxic(
    String name, ProxyDirection direction, double toxicity, long seed, Effect effect) {
  /** Returns a toxic, named after its direction, that applies these faults on every client. */
  public static Toxic of(ProxyDirection direction, Faults faults) {
    return new Toxic(direction.label(), direction, 1, faults.seed(), new Link(faults));
  }

  /** Numbers one direction of one client. */
  long stream(long client) {
    return 2 * client + direction.ordinal();
  }

  /** Returns a client's random numbers. The first is its draw for the toxicity. */
  SplittableRandom random(long client) {
    return new SplittableRandom(new SplittableRandom(seed).nextLong() + stream(client));
  }

  /** What a toxic does. */
  public sealed interface Effect {}

  /** An effect that datagrams suffer as link faults. */
  public sealed interface LinkEffect extends Effect {
    /** Returns those faults. */
    Faults faults();
  }

  /** Does nothing. */
  public record Noop() implements Effect {}

  /** Applies link faults, to UDP alone. */
  public record Link(Faults faults) implements LinkEffect {}

  /** Delays, by up to the jitter more or less, and keeps the order. */
  public record Latency(Duration delay, Duration jitter) implements LinkEffect {
    @Override
    public Faults faults() {
      return Faults.NONE.withDelay(delay).withJitter(jitter);
    }
  }

  /** Limits the rate. A stream waits; a datagram is dropped if it would wait beyond the queue. */
  public record Bandwidth(long bitsPerSecond, Duration queue) implements LinkEffect {
    @Override
    public Faults faults() {
      return bitsPerSecond == 0
          ? Faults.NONE.withLoss(1)
          : Faults.NONE.withRate(bitsPerSecond).withQueue(queue);
    }
  }

  /** Drops everything, and closes the client's sockets after a time, unless that is 0. */
  public record Timeout(long afterNs) implements Effect {}

  /** Passes so many bytes, in whole datagrams, and then none. It then closes a connection. */
  public record Limit(long bytes) implements Effect {}

  /** Drops datagrams, or a stream's chunks. After a drop, the correlation adds to the chance. */
  public record PacketLoss(double rate, double correlation) implements Effect {
    boolean drops(boolean droppedLast, SplittableRandom random) {
      return random.nextDouble() < rate + (droppedLast ? correlation : 0);
    }
  }

  /** Drops larger datagrams. */
  public record Mtu(long bytes) implements Effect {}

  /** Delays the end of a stream. */
  public record SlowClose(long delayNs) implements Effect {}

  /** Passes nothing, and resets the connection this long after its first byte or its end. */
  public record ResetPeer(long afterNs) implements Effect {}

  /** Writes a stream in slices of the average size, give or take the variation. */
  public record Slicer(long averageBytes, long variationBytes, long pauseNs) implements Effect {}
}
