package dev.tactus.sim.links;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Host;
import java.time.Duration;

/** A link with the same rate, queue, loss and delay in both directions. */
record LinkSpec(
    double bitsPerSecond, double roundTripMs, double queueMs, double loss, double burst) {
  private static final int DATAGRAM_BYTES = 1500;

  LinkSpec(double bitsPerSecond, double roundTripMs, double queueMs, double loss) {
    this(bitsPerSecond, roundTripMs, queueMs, loss, 1);
  }

  /** Its queue holds four round trips, two seconds or 32 datagrams, whichever is most. */
  static LinkSpec deep(double bitsPerSecond, double roundTripMs, double loss) {
    double queueMs = Math.max(Math.max(4 * roundTripMs, 2000), 32 * datagramMs(bitsPerSecond));
    return new LinkSpec(bitsPerSecond, roundTripMs, queueMs, loss);
  }

  /** Its queue holds a quarter of a round trip, up to 50 ms, and at least two datagrams. */
  static LinkSpec shallow(double bitsPerSecond, double roundTripMs, double loss) {
    double queueMs = Math.max(Math.min(roundTripMs / 4, 50), 2 * datagramMs(bitsPerSecond));
    return new LinkSpec(bitsPerSecond, roundTripMs, queueMs, loss);
  }

  LinkSpec withBurst(double meanLength) {
    return new LinkSpec(bitsPerSecond, roundTripMs, queueMs, loss, meanLength);
  }

  Bottleneck bottleneck() {
    return new Bottleneck(bitsPerSecond, Time.fromMs(queueMs));
  }

  Faults faults() {
    return Faults.NONE
        .withLoss(loss)
        .withBurst(burst)
        .withDelay(Duration.ofNanos(Time.fromMs(roundTripMs / 2)));
  }

  /** Joins two hosts, and returns the bottleneck on the way from the first. */
  Bottleneck join(Host from, Host to) {
    Bottleneck out = bottleneck();
    from.to(to).through(out).faults(faults());
    to.to(from).through(bottleneck()).faults(faults());
    return out;
  }

  /** The time that a message takes to put on the link, in datagrams of its own. */
  double transmissionMs(int messageBytes) {
    return (messageBytes + 60 * Math.ceil(messageBytes / 1150.0)) * 8000 / bitsPerSecond;
  }

  /** The least that a message can wait. */
  double pathDelayMs(int messageBytes) {
    return roundTripMs / 2 + transmissionMs(messageBytes);
  }

  /** The messages a second that take up this share of the link, with their resends. */
  double messagesPerSecond(double load, int messageBytes) {
    return load * (1 - loss) * 1000 / transmissionMs(messageBytes);
  }

  private static double datagramMs(double bitsPerSecond) {
    return DATAGRAM_BYTES * 8000 / bitsPerSecond;
  }
}
