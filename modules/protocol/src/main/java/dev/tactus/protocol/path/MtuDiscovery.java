package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * The largest datagram that the path is known to carry (RFC 8899). Larger sizes are tried only
 * while messages fill the present one. If datagrams of some size keep vanishing while others
 * arrive, it falls back, and climbs again later.
 */
final class MtuDiscovery {
  static final int SMALLEST = 512;
  static final int BASE = 1200;

  /** Common limits: tunnels, Ethernet under IPv6 and IPv4, jumbo frames, loopback. */
  private static final int[] RUNGS = {
    SMALLEST, 900, BASE, 1350, 1452, 1472, 4000, 8952, 16_300, 32_700, 65_000
  };

  private static final int TRIES = 5;
  private static final long FIRST_REST_NS = Time.SECOND;
  private static final long LONGEST_REST_NS = 600 * Time.SECOND;

  /** At 30% loss, so many in a row happen by chance once in 15,000 times. */
  private static final int BLACK_HOLE_LOSSES = 8;

  /** They must be found by several acks, or a single burst of loss would look like a hole. */
  private static final int BLACK_HOLE_ROUNDS = 4;

  /** A size that has lost nothing for so long makes way for a smaller suspect. */
  private static final long EVIDENCE_NS = 3 * Time.SECOND;

  /** A try that takes the link longer than this waits until so many times its size were sent. */
  private static final long CHEAP_TRY_NS = 5 * Time.MILLISECOND;

  private static final int BYTES_PER_DEAR_BYTE = 64;

  private final int largestAllowed;
  private int size = BASE;
  private long filledBytes;
  private boolean probing;
  private int failedTries;
  private long restUntilNs;
  private long restNs = FIRST_REST_NS;
  private int suspectSize;
  private int suspectLosses;
  private int suspectRounds;
  private long suspectLostNs;

  /** The largest datagram that has arrived since the suspicion began. */
  private int passedBytes;

  private long newestNumber = -1;
  private int newestBytes;

  MtuDiscovery(int largestAllowed) {
    this.largestAllowed = Math.max(BASE, largestAllowed);
  }

  int size() {
    return size;
  }

  /** Notes that messages filled a datagram, and more were waiting. */
  void onFilled() {
    filledBytes += size;
  }

  /** Returns the size to try now, or 0. The link has carried so many bytes per nanosecond. */
  int nextTry(long nowNs, double provenRate) {
    if (filledBytes == 0 || probing || nowNs < restUntilNs) {
      return 0;
    }
    for (int rung : RUNGS) {
      if (rung > size && size < largestAllowed) {
        boolean worthIt =
            provenRate * CHEAP_TRY_NS >= rung || filledBytes / BYTES_PER_DEAR_BYTE >= rung;
        return worthIt ? Math.min(rung, largestAllowed) : 0;
      }
    }
    return 0;
  }

  void onTried() {
    probing = true;
    filledBytes = 0;
  }

  void onArrived(SentPacket packet) {
    if (packet.sizeProbe) {
      size = Math.max(size, packet.bytes);
      probing = false;
      failedTries = 0;
    }
    passedBytes = Math.max(passedBytes, packet.bytes);
    if (packet.bytes >= suspectSize) {
      acquit();
    }
    if (packet.number > newestNumber) {
      newestNumber = packet.number;
      newestBytes = packet.bytes;
    }
  }

  void onGone(long nowNs, SentPacket packet) {
    if (packet.sizeProbe) {
      probing = false;
      if (++failedTries >= TRIES) {
        failedTries = 0;
        restUntilNs = nowNs + restNs;
        restNs = Math.min(LONGEST_REST_NS, 4 * restNs);
      }
    } else if (packet.fate == SentPacket.Fate.LOST
        && packet.bytes > SMALLEST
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
      acquit();
    }
    boolean larger = bytes > suspectSize + suspectSize / 4;
    suspectSize = larger ? bytes : Math.min(suspectSize, bytes);
    suspectLosses++;
    suspectRounds += nowNs == suspectLostNs ? 0 : 1;
    suspectLostNs = nowNs;
    if (suspectLosses >= BLACK_HOLE_LOSSES && suspectRounds >= BLACK_HOLE_ROUNDS) {
      size = suspectSize > BASE && passedBytes > SMALLEST ? BASE : SMALLEST;
      restUntilNs = nowNs;
      restNs = FIRST_REST_NS;
      acquit();
    }
  }

  private void acquit() {
    suspectSize = 0;
    passedBytes = 0;
    suspectLosses = 0;
    suspectRounds = 0;
  }
}
