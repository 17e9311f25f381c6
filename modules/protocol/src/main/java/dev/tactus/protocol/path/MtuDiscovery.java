package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Path MTU discovery (RFC 8899). Larger sizes are probed only while messages fill the current one.
 * If datagrams of some size keep vanishing while others arrive, it falls back, and probes again
 * later.
 */
public final class MtuDiscovery {
  static final int MIN_SIZE = 512;
  static final int BASE_SIZE = 1200;

  /** Common limits: tunnels, Ethernet under IPv6 and IPv4, jumbo frames, loopback. */
  private static final int[] PROBE_SIZES = {
    MIN_SIZE, 900, BASE_SIZE, 1350, 1452, 1472, 4000, 8952, 16_300, 32_700, 65_000
  };

  private static final int MAX_PROBES = 5;
  private static final long INITIAL_BACKOFF_NS = Time.SECOND;
  private static final long MAX_BACKOFF_NS = 600 * Time.SECOND;

  /** At 30% loss, so many in a row happen by chance once in 15,000 times. */
  private static final int BLACK_HOLE_LOSSES = 8;

  /** They must be found by several acks, or a single burst of loss would look like a hole. */
  private static final int BLACK_HOLE_ROUNDS = 4;

  /** A size that has lost nothing for so long makes way for a smaller suspect. */
  private static final long EVIDENCE_NS = 3 * Time.SECOND;

  /** A probe that takes the link longer than this waits until many times its size has been sent. */
  private static final long CHEAP_PROBE_NS = 5 * Time.MILLISECOND;

  private static final int BYTES_PER_PROBE_BYTE = 64;

  private int largestAllowed = BASE_SIZE;
  private int size = BASE_SIZE;
  private long filledBytes;
  private boolean probing;
  private int failedProbes;
  private long backoffUntilNs;
  private long backoffNs = INITIAL_BACKOFF_NS;
  private int suspectSize;
  private int suspectLosses;
  private int suspectRounds;
  private long suspectLostNs;

  /** The largest datagram that has arrived since the suspicion began. */
  private int passedBytes;

  private long newestNumber = -1;
  private int newestBytes;

  MtuDiscovery() {}

  /**
   * Starts on a new session. The evidence of a black hole stays, and so does a size that fell
   * because of one, since the hole may end each session before it is found.
   */
  void startSession(int largestAllowed) {
    this.largestAllowed = Math.max(BASE_SIZE, largestAllowed);
    size = Math.min(size, BASE_SIZE);
    filledBytes = 0;
    probing = false;
    failedProbes = 0;
    backoffUntilNs = 0;
    backoffNs = INITIAL_BACKOFF_NS;
    newestNumber = -1;
    newestBytes = 0;
    if (suspectSize > size) {
      clearSuspicion();
    }
  }

  /** Starts afresh, on what may be another path. */
  void restart() {
    size = BASE_SIZE;
    clearSuspicion();
    startSession(largestAllowed);
  }

  int size() {
    return size;
  }

  /** Notes that messages filled a datagram, and more were waiting. */
  void onFilled() {
    filledBytes += size;
  }

  /** Returns the size to probe now, or 0. The bandwidth is in bytes per nanosecond. */
  int nextProbeSize(long nowNs, double maxBandwidth) {
    if (filledBytes == 0 || probing || nowNs < backoffUntilNs) {
      return 0;
    }
    for (int candidate : PROBE_SIZES) {
      if (candidate > size && size < largestAllowed) {
        boolean worthIt =
            maxBandwidth * CHEAP_PROBE_NS >= candidate
                || filledBytes / BYTES_PER_PROBE_BYTE >= candidate;
        return worthIt ? Math.min(candidate, largestAllowed) : 0;
      }
    }
    return 0;
  }

  void onProbeSent() {
    probing = true;
    filledBytes = 0;
  }

  void onAcked(SentPacket packet) {
    if (packet.mtuProbe) {
      size = Math.max(size, packet.bytes);
      probing = false;
      failedProbes = 0;
    }
    passedBytes = Math.max(passedBytes, packet.bytes);
    if (packet.bytes >= suspectSize) {
      clearSuspicion();
    }
    if (packet.number > newestNumber) {
      newestNumber = packet.number;
      newestBytes = packet.bytes;
    }
  }

  void onLost(long nowNs, SentPacket packet) {
    if (packet.mtuProbe) {
      probing = false;
      if (++failedProbes >= MAX_PROBES) {
        failedProbes = 0;
        backoffUntilNs = nowNs + backoffNs;
        backoffNs = Math.min(MAX_BACKOFF_NS, 4 * backoffNs);
      }
    } else if (packet.state == SentPacket.State.LOST
        && packet.bytes > MIN_SIZE
        && packet.bytes <= size
        && (packet.number > newestNumber || packet.bytes > newestBytes)) {
      suspect(nowNs, packet.bytes);
    }
  }

  private void suspect(long nowNs, int bytes) {
    if (bytes < suspectSize - suspectSize / 4) {
      if (nowNs - suspectLostNs <= EVIDENCE_NS) {
        return;
      }
      // The larger losses count for this size too, unless it has passed meanwhile.
      if (passedBytes >= bytes) {
        clearSuspicion();
      }
    }
    boolean larger = bytes > suspectSize + suspectSize / 4;
    suspectSize = larger ? bytes : Math.min(suspectSize, bytes);
    suspectLosses++;
    suspectRounds += nowNs == suspectLostNs ? 0 : 1;
    suspectLostNs = nowNs;
    if (suspectLosses >= BLACK_HOLE_LOSSES && suspectRounds >= BLACK_HOLE_ROUNDS) {
      size = suspectSize > BASE_SIZE && passedBytes > MIN_SIZE ? BASE_SIZE : MIN_SIZE;
      backoffUntilNs = nowNs;
      backoffNs = INITIAL_BACKOFF_NS;
      clearSuspicion();
    }
  }

  private void clearSuspicion() {
    suspectSize = 0;
    passedBytes = 0;
    suspectLosses = 0;
    suspectRounds = 0;
  }
}
