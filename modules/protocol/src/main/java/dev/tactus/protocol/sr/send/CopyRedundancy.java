package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.SendParameters;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Redundancy by repetition: copies of whole packets, and earlier messages piggybacked on new ones.
 */
final class CopyRedundancy implements Redundancy {
  private static final int MAX_PIGGYBACKED = 8;

  /** A copy may leave this long before the link is idle, as timers are no finer. */
  private static final long IDLE_SLACK_NS = Time.MILLISECOND / 2;

  /** A copy must fit into one datagram, even beside a longer ack than its original had. */
  private static final int COPY_HEADROOM = 24;

  private final LinkEstimates link;
  private final ArrayDeque<Copy> ready = new ArrayDeque<>(1);
  private final PriorityQueue<Copy> spaced =
      new PriorityQueue<>(1, Comparator.comparingLong(Copy::dueNs));
  private final ArrayDeque<List<SentRange>> recentPackets = new ArrayDeque<>(1);
  private long polledNs;

  /**
   * What a packet held and the ack delay that it allowed. Once stale, a retransmission is as quick.
   */
  private record Copy(List<SentRange> ranges, int ackDelay, long dueNs, long staleNs) {
    boolean isUseless(long nowNs) {
      return nowNs > staleNs || ranges.stream().allMatch(SentRange::isObsolete);
    }
  }

  CopyRedundancy(LinkEstimates link) {
    this.link = link;
  }

  @Override
  public void beforeSource(long nowNs, Path path, PacketBuilder packet, SendParameters parameters) {
    if (parameters.hasCopies() && path.canSendRedundancy(nowNs)) {
      packet.out().reserve(COPY_HEADROOM);
    }
  }

  @Override
  public void afterSource(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {
    boolean first = packet.purpose() == Purpose.FIRST_SEND;
    int copies = 1;
    int piggybacked = 0;
    double spacingMs = 0;
    for (SentRange range : ranges) {
      SendParameters parameters = range.stream().group().plan().parameters();
      copies = Math.max(copies, first ? parameters.copies() : parameters.retransmitCopies());
      piggybacked = Math.max(piggybacked, parameters.piggybacked());
      spacingMs = Math.max(spacingMs, parameters.spacingMs());
    }
    if (copies > 1 || piggybacked > 0) {
      path.onRedundancy(nowNs);
    }
    if (!path.canSendRedundancy(nowNs)) {
      return;
    }
    if (first) {
      piggyback(nowNs, packet, ranges, piggybacked);
    }
    long spacingNs = Time.fromMs(spacingMs);
    long staleNs = nowNs + copies * spacingNs + link.rtt().probeTimeoutNs();
    for (int i = 1; i < copies; i++) {
      (spacingNs == 0 ? ready : spaced)
          .add(new Copy(ranges, packet.ackDelay(), nowNs + i * spacingNs, staleNs));
    }
  }

  /** Copies use only the time in which the link has nothing else of ours to carry. */
  @Override
  public boolean hasRepair() {
    return linkIdleNs() <= polledNs && hasUsefulCopy();
  }

  @Override
  public void writeRepair(long nowNs, PacketBuilder packet) {
    Copy copy = ready.remove();
    List<SentRange> written = new ArrayList<>(2);
    for (SentRange range : copy.ranges()) {
      range.stream().writeCopy(nowNs, packet, range, written);
    }
    packet.requireAck(copy.ackDelay());
  }

  @Override
  public void onTime(long nowNs, Path path) {
    polledNs = nowNs;
    while (!spaced.isEmpty() && spaced.element().dueNs() <= nowNs) {
      ready.add(spaced.remove());
    }
    if (!path.canSendRedundancy(nowNs)) {
      ready.clear();
      spaced.clear();
    }
  }

  @Override
  public long deadlineNs() {
    long idleNs = linkIdleNs() > polledNs && hasUsefulCopy() ? linkIdleNs() : Time.NEVER;
    return Math.min(idleNs, spaced.isEmpty() ? Time.NEVER : spaced.element().dueNs());
  }

  private boolean hasUsefulCopy() {
    while (!ready.isEmpty() && ready.element().isUseless(polledNs)) {
      ready.remove();
    }
    return !ready.isEmpty();
  }

  private long linkIdleNs() {
    return link.rate().freeAtNs() - IDLE_SLACK_NS;
  }

  /** Adds what the last packets held to this one, if it fits, and remembers this one's own. */
  private void piggyback(long nowNs, PacketBuilder packet, List<SentRange> ranges, int packets) {
    if (packets == 0) {
      recentPackets.clear();
      return;
    }
    List<SentRange> own = List.copyOf(ranges);
    Iterator<List<SentRange>> newestFirst = recentPackets.iterator();
    for (int i = 0; i < packets && newestFirst.hasNext(); i++) {
      for (SentRange range : newestFirst.next()) {
        if (range.to() - range.from() - Limits.BOOKKEEPING_BYTES < 3L * packet.out().remaining()) {
          range.stream().writeCopy(nowNs, packet, range, ranges);
        }
      }
    }
    recentPackets.addFirst(own);
    if (recentPackets.size() > MAX_PIGGYBACKED) {
      recentPackets.removeLast();
    }
  }
}
