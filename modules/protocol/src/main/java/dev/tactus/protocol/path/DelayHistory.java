package dev.tactus.protocol.path;

import java.util.Arrays;

/**
 * The latest packets and their round trips, and how well a link of a given speed explains them.
 *
 * <p>Behind a first-in, first-out queue, a packet's delay is that of the one before, less the time
 * between them, plus its own transmission time (Lindley's recursion). Each round trip is predicted
 * in this way from the previous one, so errors do not add up.
 */
final class DelayHistory {
  static final int ENTRIES = 96;

  /** The ring grows until it first wraps, so that a quiet peer takes little memory. */
  private static final int FIRST_ENTRIES = 6;

  /** Errors below this are the noise of timers and schedulers. */
  static final double NOISE_NS = 200_000;

  /** From the previous entry's last packet to this one's. */
  private float[] gapsNs = new float[FIRST_ENTRIES];

  /** The bytes of the entry's packets: all of them, the lost ones, and the last. */
  private float[] bytes = new float[FIRST_ENTRIES];

  private float[] lostBytes = new float[FIRST_ENTRIES];
  private float[] lastBytes = new float[FIRST_ENTRIES];

  /** The last packet's round trip, or 0 if no ack timed it. */
  private float[] rttsNs = new float[FIRST_ENTRIES];

  /** What was left of that round trip beyond the delay that was expected as the packet left. */
  private float[] unexpectedNs = new float[FIRST_ENTRIES];

  private int newest = ENTRIES - 1;
  private int size;
  private long lastSentNs;

  /** Adds a packet. Far from the next sample, it may be {@code merged} with the one before it. */
  void add(long sentNs, int wireBytes, boolean lost, boolean merged) {
    if (!merged || size == 0 || rttsNs[newest] > 0) {
      newest = (newest + 1) % ENTRIES;
      size = Math.min(ENTRIES, size + 1);
      if (size > bytes.length) {
        grow();
      }
      gapsNs[newest] = 0;
      bytes[newest] = 0;
      lostBytes[newest] = 0;
      rttsNs[newest] = 0;
    }
    gapsNs[newest] += (float) (sentNs - lastSentNs);
    bytes[newest] += wireBytes;
    lostBytes[newest] += lost ? wireBytes : 0;
    lastBytes[newest] = wireBytes;
    lastSentNs = sentNs;
  }

  /** Notes the round trip of the packet that was added last. */
  void time(long rttNs, long expectedLinkNs) {
    unexpectedNs[newest] = (float) (rttNs - expectedLinkNs);
    rttsNs[newest] = (float) rttNs;
  }

  /** No link is slower, or some packet could not have been acked when it was. */
  double mostNsPerByte() {
    double most = Double.MAX_VALUE;
    for (int i = 0; i < size; i++) {
      if (rttsNs[i] > 0) {
        most = Math.min(most, rttsNs[i] / lastBytes[i]);
      }
    }
    return most;
  }

  /** Any faster link passes every entry within the noise. */
  double leastNsPerByte() {
    double largest = 1;
    for (int i = 0; i < size; i++) {
      largest = Math.max(largest, bytes[i]);
    }
    return NOISE_NS / largest;
  }

  /** The least round trip without transmission time, if each byte takes so long. */
  double baseNs(double nsPerByte) {
    double baseNs = Double.MAX_VALUE;
    for (int i = 0; i < size; i++) {
      if (rttsNs[i] > 0) {
        baseNs = Math.min(baseNs, rttsNs[i] - nsPerByte * lastBytes[i]);
      }
    }
    return baseNs;
  }

  /** The negative log-likelihood of the round trips, if each byte takes so long. */
  double misfit(double nsPerByte) {
    double baseNs = baseNs(nsPerByte);
    Errors errors = new Errors();
    boolean started = false;
    // A lost packet used the link or did not, depending on where it was lost.
    double withLostNs = 0;
    double withoutNs = 0;
    for (int age = size - 1; age >= 0; age--) {
      int i = at(age);
      double ownNs = nsPerByte * lastBytes[i];
      withLostNs = Math.max(withLostNs - gapsNs[i] + nsPerByte * bytes[i], ownNs);
      withoutNs =
          Math.max(
              withoutNs - gapsNs[i] + nsPerByte * (bytes[i] - lostBytes[i]),
              lostBytes[i] > 0 ? 0 : ownNs);
      if (rttsNs[i] > 0) {
        double delayNs = rttsNs[i] - baseNs;
        if (started) {
          errors.add(Math.min(Math.abs(delayNs - withLostNs), Math.abs(delayNs - withoutNs)));
        }
        started = true;
        withLostNs = delayNs;
        withoutNs = delayNs;
      }
    }
    return errors.misfit();
  }

  /** The same if round trips have nothing to do with our packets, but scatter or wander. */
  double misfitOfJitter() {
    return misfitOfNoise(rttsNs);
  }

  /** The same for what was expected of each packet, which knew of those that are merged here. */
  double misfitOfExpectations() {
    return misfitOfNoise(unexpectedNs);
  }

  private double misfitOfNoise(float[] valuesNs) {
    float[] timed = new float[size];
    int count = 0;
    for (int age = size - 1; age >= 0; age--) {
      if (rttsNs[at(age)] > 0) {
        timed[count++] = valuesNs[at(age)];
      }
    }
    float[] sorted = Arrays.copyOf(timed, count);
    Arrays.sort(sorted);
    Errors scatter = new Errors();
    Errors wander = new Errors();
    for (int i = 1; i < count; i++) {
      scatter.add(Math.abs(timed[i] - sorted[count / 2]));
      wander.add(Math.abs(timed[i] - timed[i - 1]));
    }
    return Math.min(scatter.misfit(), wander.misfit());
  }

  private void grow() {
    int entries = 2 * bytes.length;
    gapsNs = Arrays.copyOf(gapsNs, entries);
    bytes = Arrays.copyOf(bytes, entries);
    lostBytes = Arrays.copyOf(lostBytes, entries);
    lastBytes = Arrays.copyOf(lastBytes, entries);
    rttsNs = Arrays.copyOf(rttsNs, entries);
    unexpectedNs = Arrays.copyOf(unexpectedNs, entries);
  }

  private int at(int age) {
    return (newest + ENTRIES - age) % ENTRIES;
  }

  /**
   * Errors with a heavy tail, whose density falls as exp(−√e). The largest is left out, so that one
   * pause of a process proves nothing.
   */
  private static final class Errors {
    private int count;
    private double sum;
    private double largest;

    void add(double errorNs) {
      double root = Math.sqrt(errorNs + NOISE_NS);
      count++;
      sum += root;
      largest = Math.max(largest, root);
    }

    double misfit() {
      return count < 3 ? 0 : 2 * (count - 2) * StrictMath.log((sum - largest) / (count - 1));
    }
  }
}
