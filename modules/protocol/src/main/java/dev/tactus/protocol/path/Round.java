package dev.tactus.protocol.path;

/**
 * The data sent during about one round trip, and how much of it was acked or lost. It is resolved
 * once none of it is in flight.
 */
final class Round {
  private static final double NETWORK_LIMITED_SHARE = 0.7;

  /** Whether it was sent so slowly that none of its loss can be our doing. */
  final boolean lowRate;

  final boolean probing;

  private final long startNs;
  private final double pace;
  private long endNs;
  private long bytes;
  private int sent;
  private int networkLimited;
  private int arrived;
  private int lost;
  private int unresolved;
  private int samples;
  private long rttsNs;
  private long maxInFlight;

  /** A round that comes near this pace, in bytes per nanosecond, counts as network-limited. */
  Round(long startNs, double pace, BbrStateMachine.Phase phase) {
    this.pace = pace;
    this.startNs = startNs;
    lowRate = phase == BbrStateMachine.Phase.PROBE_BW_DOWN;
    probing = phase == BbrStateMachine.Phase.PROBE_BW_UP;
  }

  void onSent(int packetBytes, boolean limited) {
    bytes += packetBytes;
    sent++;
    unresolved++;
    networkLimited += limited ? 1 : 0;
  }

  void onRttSample(long rttNs) {
    samples++;
    rttsNs += rttNs;
  }

  long meanRttNs() {
    return rttsNs / Math.max(1, samples);
  }

  void onInFlight(long inFlight) {
    maxInFlight = Math.max(maxInFlight, inFlight);
  }

  long maxInFlight() {
    return maxInFlight;
  }

  void onResolved(SentPacket.State state) {
    unresolved--;
    arrived += state == SentPacket.State.ACKED ? 1 : 0;
    lost += state == SentPacket.State.LOST ? 1 : 0;
  }

  /** Undoes a spurious loss: the packet was only late. */
  void undoLoss() {
    lost--;
    arrived++;
  }

  void end(long nowNs) {
    endNs = nowNs;
  }

  long startNs() {
    return startNs;
  }

  boolean isResolved() {
    return unresolved == 0;
  }

  /** Whether the window or the pacer, and not the application, set the rate for most of it. */
  boolean wasNetworkLimited() {
    return 2 * networkLimited > sent || bytes > NETWORK_LIMITED_SHARE * pace * (endNs - startNs);
  }

  Totals totals() {
    return new Totals(arrived + lost, lost, bytes, endNs - startNs);
  }

  /** The totals of one round or several. */
  record Totals(int packets, int lost, long bytes, long durationNs) {
    static final Totals EMPTY = new Totals(0, 0, 0, 0);

    Totals plus(Totals other) {
      return new Totals(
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
