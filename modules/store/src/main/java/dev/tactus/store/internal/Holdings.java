package dev.tactus.store.internal;

import dev.tactus.internal.spi.SendQuota;
import dev.tactus.protocol.api.FairShare;
import dev.tactus.store.Backlog;
import dev.tactus.store.Direction;
import dev.tactus.store.StoreStatus;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.Header;
import dev.tactus.store.internal.disk.Queue;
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
 * nobody. The clerk writes it, and any thread reads it.
 */
final class Holdings implements SendQuota {
  private record Party(Direction direction, String peer) {
    static Party of(Address address) {
      return new Party(address.direction(), address.peer());
    }
  }

  private record Page(
      Direction direction, String peer, String channel, long messages, long bytes, Duration age)
      implements Backlog {}

  private record Status(
      List<Backlog> backlogs,
      long usedBytes,
      long maxBytes,
      long deadLetters,
      long deadLettersEvicted,
      Optional<String> trouble)
      implements StoreStatus {}

  private final long maxBytes;
  private final StoreClock clock;
  private final Map<Address, Queue> queues = new LinkedHashMap<>();
  private final Map<Party, Long> bytesByParty = new HashMap<>();
  private final Map<Address, Long> retainedBytes = new HashMap<>();
  private final Set<String> peersUp = new HashSet<>();
  private long queuedBytes;
  private Header.Dead dead;

  Holdings(long maxBytes, StoreClock clock, Header.Dead dead) {
    this.maxBytes = maxBytes;
    this.clock = clock;
    this.dead = dead;
  }

  synchronized void update(Queue queue) {
    boolean empty = queue.messages() == 0;
    Queue before = empty ? queues.remove(queue.address()) : queues.put(queue.address(), queue);
    long growth = queue.bytes() - (before == null ? 0 : before.bytes());
    queuedBytes += growth;
    add(bytesByParty, Party.of(queue.address()), growth);
  }

  /** Charges a channel for dead letters that make way for nothing. */
  synchronized void retain(Address address, long growth) {
    add(retainedBytes, address, growth);
    add(bytesByParty, Party.of(address), growth);
  }

  synchronized long retained(Address address) {
    return retainedBytes.getOrDefault(address, 0L);
  }

  synchronized boolean hasMessages() {
    return !queues.isEmpty();
  }

  synchronized void update(Header.Dead sum) {
    dead = sum;
  }

  synchronized void setUp(String peer, boolean up) {
    if (up) {
      peersUp.add(peer);
    } else {
      peersUp.remove(peer);
    }
  }

  /** Whether this is an outbox whose peer is not up. */
  synchronized boolean isAbsent(Address address) {
    return address.direction() == Direction.OUTBOX && !peersUp.contains(address.peer());
  }

  /**
   * However many peers are absent, they leave a sixteenth to the inbox and to those that are up.
   */
  long reserveAgainst(Address address) {
    return isAbsent(address) ? maxBytes / 16 : 0;
  }

  synchronized long free() {
    return maxBytes - queuedBytes - dead.bytes();
  }

  synchronized long room(Address address) {
    Queue queue = queues.get(address);
    long ofChannel = retained(address) + (queue == null ? 0 : queue.bytes());
    long ofPeer = bytesByParty.getOrDefault(Party.of(address), 0L);
    long peerShare = FairShare.SEVEN_EIGHTHS.of(maxBytes, maxBytes - free() - ofPeer);
    return FairShare.SEVEN_EIGHTHS.of(peerShare, ofPeer - ofChannel) - ofChannel;
  }

  @Override
  public synchronized long room(String peer, String channel) {
    Address address = new Address(Direction.OUTBOX, peer, channel);
    return Math.min(room(address), free() - reserveAgainst(address));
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

  synchronized StoreStatus status(@Nullable String trouble) {
    long nowNs = clock.nowNs();
    List<Backlog> pages = new ArrayList<>();
    for (Queue queue : queues.values()) {
      Address at = queue.address();
      Duration age = Duration.ofNanos(Math.max(0, nowNs - queue.oldestNs()));
      pages.add(
          new Page(at.direction(), at.peer(), at.channel(), queue.messages(), queue.bytes(), age));
    }
    return new Status(
        List.copyOf(pages),
        maxBytes - free(),
        maxBytes,
        dead.letters(),
        dead.evicted(),
        Optional.ofNullable(trouble));
  }

  private static <K> void add(Map<K, Long> sums, K key, long growth) {
    if (sums.merge(key, growth, Long::sum) == 0) {
      sums.remove(key);
    }
  }
}
