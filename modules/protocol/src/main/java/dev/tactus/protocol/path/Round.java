package dev.tactus.protocol.path;

/** The data sent during about one round trip, and what became of it. */
final class Round {
  private static final double PRESSED_SHARE = 0.7;

  /** Whether it was sent so slowly that none of its loss can be our doing. */
  final boolean gentle;

  final boolean probing;

  private final long startNs;
  private final double pace;
  private long endNs;
  private long bytes;
  private int sent;
  private int pressed;
  private int arrived;
  private int lost;
  private int open;
  private int samples;
  private long roundTripsNs;
  private long mostInFlight;

  /** A round that comes near this pace, in bytes per nanosecond, counts as pressed. */
  Round(long startNs, double pace, BbrStateMachine.Phase phase) {
    this.pace = pace;
    this.startNs = startNs;
    gentle = phase == BbrStateMachine.Phase.YIELD;
    probing = phase == BbrStateMachine.Phase.PROBE;
  }

  void onSent(int packetBytes, boolean pressing) {
    bytes += packetBytes;
    sent++;
    open++;
    pressed += pressing ? 1 : 0;
  }

  void onRoundTrip(long roundTripNs) {
    samples++;
    roundTripsNs += roundTripNs;
  }

  long meanRoundTripNs() {
    return roundTripsNs / Math.max(1, samples);
  }

  void onInFlight(long inFlight) {
    mostInFlight = Math.max(mostInFlight, inFlight);
  }

  long mostInFlight() {
    return mostInFlight;
  }

  void onLanded(SentPacket.Fate fate) {
    open--;
    arrived += fate == SentPacket.Fate.ARRIVED ? 1 : 0;
    lost += fate == SentPacket.Fate.LOST ? 1 : 0;
  }

  /** Takes back a loss: the packet was only late. */
  void pardon() {
    lost--;
    arrived++;
  }

  void end(long nowNs) {
    endNs = nowNs;
  }

  long startNs() {
    return startNs;
  }

  boolean hasLanded() {
    return open == 0;
  }

  /** Whether our limits, and not the application, set the rate for most of it. */
  boolean wasPressed() {
    return 2 * pressed > sent || bytes > PRESSED_SHARE * pace * (endNs - startNs);
  }

  Batch batch() {
    return new Batch(arrived + lost, lost, bytes, endNs - startNs);
  }

  /** The totals of one round or several. */
  record Batch(int packets, int lost, long bytes, long durationNs) {
    static final Batch EMPTY = new Batch(0, 0, 0, 0);

    Batch plus(Batch other) {
      return new Batch(
          packets + other.packets,
          lost + other.lost,
          bytes + other.bytes,
          durationNs + other.durationNs);
    }

    double loss() {
      return lost / (double) Math.max(1, packets);
    }

    double sendingRate() {
      return bytes / (double) Math.max(1, durationNs);
    }

    double arrivalRate() {
      return sendingRate() * (1 - loss());
    }
  }
}
