package dev.tactus.protocol;

import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells two live nodes under one name from a restart. A process that was replaced never returns, so
 * an incarnation that does return belongs to a twin. The newer one keeps the name while it is
 * heard.
 */
final class NameClashDetector {
  private static final int MOST_REMEMBERED = 32;

  /** A twin that has not called for so long is gone. */
  private static final long MEMORY_NS = 30 * Time.SECOND;

  private final List<Long> replaced = new ArrayList<>();

  /** Those of them that have finished a handshake since. A hello alone could be a replay. */
  private final List<Long> returned = new ArrayList<>();

  private long firstRefusedNs = Time.NEVER;
  private long lastRefusedNs = Time.LONG_AGO;

  void onReplaced(long former, long present) {
    forget(present);
    replaced.add(former);
    if (replaced.size() > MOST_REMEMBERED) {
      forget(replaced.get(0));
    }
    firstRefusedNs = Time.NEVER;
    lastRefusedNs = Time.LONG_AGO;
  }

  /** Returns whether a finished handshake is a twin's. */
  boolean refusesSession(long nowNs, long incarnation) {
    if (replaced.contains(incarnation) && !returned.contains(incarnation)) {
      returned.add(incarnation);
    }
    return refusesHello(nowNs, incarnation);
  }

  /** Returns whether a hello is a known twin's. */
  boolean refusesHello(long nowNs, long incarnation) {
    if (!returned.contains(incarnation)) {
      return false;
    }
    if (nowNs - lastRefusedNs > MEMORY_NS) {
      firstRefusedNs = nowNs;
    }
    lastRefusedNs = nowNs;
    return true;
  }

  /** Whether a twin calls, and the holder of the name has been heard since it began to. */
  boolean areBothLive(long nowNs, long holderHeardNs) {
    return nowNs - lastRefusedNs <= MEMORY_NS && holderHeardNs > firstRefusedNs;
  }

  private void forget(Long incarnation) {
    replaced.remove(incarnation);
    returned.remove(incarnation);
  }
}
