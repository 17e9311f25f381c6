package dev.tactus.store.internal;

import dev.tactus.internal.spi.SendQuota;
import dev.tactus.protocol.api.FairShare;
import dev.tactus.store.Backlog;
import dev.tactus.store.Direction;
import dev.tactus.store.StoreStatus;
import dev.tactus.store.internal.disk.HeaderRow;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.QueueRow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is committed, and how much more each channel may add. A peer takes at most seven eighths of
 * the room that the others leave, and so does a channel of its peer's, so a stuck one blocks
 * nobody.
 *
 * <p>Threads: the writer updates the sums, the I/O thread the peers that are up, and any thread
 * reads. This object's monitor guards all state, and nothing else is locked while it is held.
 */
final class StoreUsage implements SendQuota {
  private record BacklogView(
      Direction direction, String peer, String channel, long messages, long bytes, Duration age)
      implements Backlog {}

  private record StatusView(
      List<Backlog> backlogs,
      long usedBytes,
      long maxBytes,
      long deadLetters,
      long deadLettersEvicted,
      Optional<String> trouble)
      implements StoreStatus {}

  private final long maxBytes;
  private final Map<QueueKey, QueueRow> queues = new LinkedHashMap<>();

  /** What each channel counts for, and under an empty channel name each peer. */
  private final Map<QueueKey, Long> charged = new HashMap<>();

  private final Map<QueueKey, Long> retainedBytes = new HashMap<>();
  private final Set<String> peersUp = new HashSet<>();
  private long queuedBytes;
  private HeaderRow.Dead dead;

  StoreUsage(long maxBytes, HeaderRow.Dead dead) {
    this.maxBytes = maxBytes;
    this.dead = dead;
  }

  synchronized void update(QueueRow queue) {
    boolean empty = queue.messages() == 0;
    QueueRow before = empty ? queues.remove(queue.key()) : queues.put(queue.key(), queue);
    long growth = queue.bytes() - (before == null ? 0 : before.bytes());
    queuedBytes += growth;
    charge(queue.key(), growth);
  }

  /** Charges a channel for dead letters that are never evicted. */
  synchronized void retain(QueueKey key, long growth) {
    add(retainedBytes, key, growth);
    charge(key, growth);
  }

  synchronized long retained(QueueKey key) {
    return retainedBytes.getOrDefault(key, 0L);
  }

  synchronized boolean hasMessages() {
    return !queues.isEmpty();
  }

  synchronized void update(HeaderRow.Dead sum) {
    dead = sum;
  }

  synchronized void setPeerUp(String peer, boolean up) {
    if (up) {
      peersUp.add(peer);
    } else {
      peersUp.remove(peer);
    }
  }

  /** Whether this is an outbox whose peer is not up. */
  synchronized boolean isAbsent(QueueKey key) {
    return key.direction() == Direction.OUTBOX && !peersUp.contains(key.peer());
  }

  /** Absent peers together leave a sixteenth to the inbox and to the peers that are up. */
  long reservedFrom(QueueKey key) {
    return isAbsent(key) ? maxBytes / 16 : 0;
  }

  synchronized long free() {
    return maxBytes - queuedBytes - dead.bytes();
  }

  synchronized long room(QueueKey key) {
    long ofChannel = charged.getOrDefault(key, 0L);
    long ofPeer = charged.getOrDefault(peerOf(key), 0L);
    long peerShare = FairShare.SEVEN_EIGHTHS.of(maxBytes, maxBytes - free() - ofPeer);
    return FairShare.SEVEN_EIGHTHS.of(peerShare, ofPeer - ofChannel) - ofChannel;
  }

  @Override
  public synchronized long room(String peer, String channel) {
    QueueKey key = new QueueKey(Direction.OUTBOX, peer, channel);
    return Math.min(room(key), free() - reservedFrom(key));
  }

  @Override
  public synchronized String describe() {
    return ", or at its share of the store, which holds "
        + (maxBytes - free())
        + " of at most "
        + maxBytes
        + " bytes"
        + (retainedBytes.isEmpty()
            ? ""
            : ", " + dead.bytes() + " of them in dead letters that wait to be resent or dropped");
  }

  synchronized StoreStatus status(long nowNs, @Nullable String trouble) {
    List<Backlog> backlogs = new ArrayList<>();
    for (QueueRow queue : queues.values()) {
      QueueKey at = queue.key();
      Duration age = Duration.ofNanos(Math.max(0, nowNs - queue.oldestNs()));
      backlogs.add(
          new BacklogView(
              at.direction(), at.peer(), at.channel(), queue.messages(), queue.bytes(), age));
    }
    return new StatusView(
        List.copyOf(backlogs),
        maxBytes - free(),
        maxBytes,
        dead.letters(),
        dead.evicted(),
        Optional.ofNullable(trouble));
  }

  private void charge(QueueKey key, long growth) {
    add(charged, key, growth);
    add(charged, peerOf(key), growth);
  }

  private static QueueKey peerOf(QueueKey key) {
    return new QueueKey(key.direction(), key.peer(), "");
  }

  private static void add(Map<QueueKey, Long> sums, QueueKey key, long growth) {
    if (sums.merge(key, growth, Long::sum) == 0) {
      sums.remove(key);
    }
  }
}
