package dev.tactus.protocol;

import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells two live nodes under one name from a restart. A process that was replaced never returns, so
 * an incarnation that does return is a second live node. The newer one keeps the name while it is
 * heard.
 */
final class NameClashDetector {
  private static final int MAX_REMEMBERED = 32;

  /** A second node that has not dialed for this long is gone. */
  private static final long MEMORY_NS = 30 * Time.SECOND;

  private final List<Long> replaced = new ArrayList<>();

  /** Those of them that have finished a handshake since. A hello alone could be a replay. */
  private final List<Long> returned = new ArrayList<>();

  private long firstRefusedNs = Time.NEVER;
  private long lastRefusedNs = Time.LONG_AGO;

  void onReplaced(long former, long present) {
    forget(present);
    replaced.add(former);
    if (replaced.size() > MAX_REMEMBERED) {
      forget(replaced.get(0));
    }
    firstRefusedNs = Time.NEVER;
    lastRefusedNs = Time.LONG_AGO;
  }

  /** Returns whether a finished handshake comes from a replaced incarnation. */
  boolean rejectsSession(long nowNs, long incarnation) {
    if (replaced.contains(incarnation) && !returned.contains(incarnation)) {
      returned.add(incarnation);
    }
    return rejectsHello(nowNs, incarnation);
  }

  /** Returns whether a hello comes from a replaced incarnation that is known to be live. */
  boolean rejectsHello(long nowNs, long incarnation) {
    if (!returned.contains(incarnation)) {
      return false;
    }
    if (nowNs - lastRefusedNs > MEMORY_NS) {
      firstRefusedNs = nowNs;
    }
    lastRefusedNs = nowNs;
    return true;
  }

  /** Whether a second node dials, and the holder of the name has been heard since it began to. */
  boolean areBothLive(long nowNs, long holderHeardNs) {
    return nowNs - lastRefusedNs <= MEMORY_NS && holderHeardNs > firstRefusedNs;
  }

  private void forget(Long incarnation) {
    replaced.remove(incarnation);
    returned.remove(incarnation);
  }
}
