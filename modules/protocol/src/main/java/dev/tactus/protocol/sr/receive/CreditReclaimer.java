package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Time;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Takes back unused credit when another stream needs the buffer space. It asks no sender, so a peer
 * that is slow, absent or of an older release delays nobody. A sender that uses such credit later
 * is served if there is space by then, and is otherwise told its lower limit.
 */
final class CreditReclaimer {
  private static final long MIN_INTERVAL_NS = 10 * Time.MILLISECOND;

  /** Keeps the passes over all streams to a small part of the node's time. */
  private static final long INTERVAL_PER_STREAM_NS = 20 * Time.MICROSECOND;

  private static final long MAX_INTERVAL_NS = Time.SECOND;

  private long reclaimedNs = Time.LONG_AGO;
  private boolean wanted;

  /** A stream has got less credit than it could use. */
  void onShortage() {
    wanted = true;
  }

  /** Returns when the next pass is due, if one is needed. */
  long dueNs(int streams, boolean blocked) {
    if (!wanted) {
      return blocked ? reclaimedNs + MAX_INTERVAL_NS : Time.NEVER;
    }
    long intervalNs = Math.max(MIN_INTERVAL_NS, streams * INTERVAL_PER_STREAM_NS);
    return reclaimedNs + Math.min(intervalNs, MAX_INTERVAL_NS);
  }

  /** Shrinks every window to its use, and then frees what the starved streams still lack. */
  void reclaim(long nowNs, Collection<ReceiveStream> streams, List<ReceiveStream> starved) {
    streams.forEach(stream -> stream.shrinkToUse(nowNs));
    if (!starved.isEmpty()) {
      Spare spare = new Spare(streams);
      for (ReceiveStream stream : starved) {
        spare.freeFor(stream.share(), stream.shortfall());
        stream.grantCredit();
      }
    }
    reclaimedNs = nowNs;
    wanted = false;
  }

  /** The credit that holds no message and was granted for none, the largest first. */
  private static final class Spare {
    private final Set<ReceiveStream> holders;
    private final Map<ReceiveBuffer.Share, Long> byShare = new HashMap<>();
    private long total;

    Spare(Collection<ReceiveStream> streams) {
      holders =
          streams.stream()
              .filter(stream -> stream.spareCredit() > 0)
              .sorted(Comparator.comparingLong(ReceiveStream::spareCredit).reversed())
              .collect(Collectors.toCollection(LinkedHashSet::new));
      holders.forEach(stream -> count(stream.share(), stream.spareCredit()));
    }

    /** Takes back until a peer has so many bytes free, unless even all of it is too little. */
    void freeFor(ReceiveBuffer.Share share, long bytes) {
      long own = byShare.getOrDefault(share, 0L);
      if (bytes == 0 || !share.fitsPeer(bytes - own) || !share.fitsNode(bytes - own, total - own)) {
        return;
      }
      for (Iterator<ReceiveStream> each = holders.iterator();
          each.hasNext() && !(share.fitsPeer(bytes) && share.fitsNode(bytes, 0)); ) {
        ReceiveStream holder = each.next();
        if (holder.share().equals(share) || !share.fitsNode(bytes, 0)) {
          each.remove();
          count(holder.share(), -holder.spareCredit());
          holder.keepCredit(0);
        }
      }
    }

    private void count(ReceiveBuffer.Share share, long bytes) {
      byShare.merge(share, bytes, Long::sum);
      total += bytes;
    }
  }
}
