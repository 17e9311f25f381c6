package dev.tactus.protocol.sr.send;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.sr.PeerContext;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Holds a session's streams back while a budget's price is above what their waiting costs, and
 * wakes them when it should have fallen.
 *
 * <p>The one whose last grant is the oldest is then granted one datagram, even if other sessions
 * have raised the price again. A peer does the same, as it learns of that too late. So all streams
 * and all sessions get a share.
 */
final class BudgetGate {
  /** The messages that fit into a datagram of any path, each counted with a byte for its size. */
  private static final int GRANT_BYTES = 1100;

  /** Until when a stream waits, and whether to begin a message or to finish one. */
  private record Hold(long untilNs, boolean toStart) {}

  /**
   * A large message can begin only once the lead is small. Streams that are no dearer wait for that
   * too, or their backlog would keep the lead up for ever.
   */
  private record Reservation(SendStream stream, Prices prices, long bytes) {}

  private final PeerBudget budget;
  private final PeerContext context;
  private @Nullable Reservation reservation;

  /** Absent while no stream is held. */
  private @Nullable Map<SendStream, Hold> held;

  private @Nullable SendStream granted;
  private boolean grantedToStart;
  private long grants;

  /** How many bytes of new messages the grant still covers. The first may be of any size. */
  private int grantedBytes;

  private long polledNs;
  private long dueNs = Time.NEVER;

  BudgetGate(PeerContext context) {
    this.context = context;
    budget = context.budget();
  }

  /** Other budgets hold from now on, so every stream is to ask again. */
  void release() {
    dueNs = held == null ? dueNs : Time.LONG_AGO;
  }

  /** Whether a stream may begin the messages of this batch, which it then does. */
  boolean mayStart(SendStream stream, PendingBatch batch) {
    if (!budget.exists()) {
      return true;
    }
    int bytes = batch.messages().start(batch.count);
    if (stream.equals(granted) && grantedToStart) {
      endReservation(stream);
      boolean fits = grantedBytes == GRANT_BYTES || bytes < grantedBytes;
      grantedBytes -= fits ? bytes + batch.count : 0;
      return fits;
    }
    Prices prices = stream.group().policy.prices();
    long ownNs = budget.startDueNs(prices, bytes / batch.count);
    Reservation other = reservationAhead(stream, prices);
    long fromNs =
        other == null ? ownNs : Math.max(ownNs, budget.startDueNs(other.prices, other.bytes));
    boolean admitted = admits(stream, new Hold(fromNs, true));
    endReservation(stream);
    if (!admitted && other == null && ownNs > budget.startDueNs(prices, 0)) {
      reservation = new Reservation(stream, prices, bytes / batch.count);
    }
    return admitted;
  }

  /** Whether a stream may send what it has begun. */
  boolean mayFinish(SendStream stream) {
    return !budget.exists()
        || stream.equals(granted)
        || admits(stream, new Hold(budget.finishDueNs(stream.group().policy.prices()), false));
  }

  /**
   * The least time between two repeats under the paper's strategies. One that comes before an ack
   * could is redundancy, which ends as soon as a budget has a price.
   */
  long minRepeatNs(SendStream stream) {
    return budget.perByte(polledNs, stream.group().policy.prices()) > 0
        ? context.link().rtt().probeTimeoutNs()
        : 0;
  }

  /** Whether a stream may repeat all that is unacked, which it then does. */
  boolean mayRepeat(SendStream stream) {
    boolean due = polledNs - stream.repeatedNs >= minRepeatNs(stream);
    stream.repeatedNs = due ? polledNs : stream.repeatedNs;
    return due;
  }

  /** Returns a channel whose messages wait, if there is one. */
  @Nullable String heldChannel() {
    if (held == null) {
      return null;
    }
    return held.keySet().stream()
        .filter(stream -> !stream.channel.isDrained())
        .map(stream -> stream.channel.name)
        .findFirst()
        .orElse(null);
  }

  void onTime(long nowNs) {
    polledNs = nowNs;
    if (held != null && nowNs >= dueNs) {
      granted = null;
      held.entrySet().stream()
          .filter(each -> each.getValue().untilNs <= nowNs && !each.getKey().channel.isDrained())
          .min(Comparator.comparingLong(each -> each.getKey().lastGrant))
          .ifPresent(each -> grant(each.getKey(), each.getValue()));
      held.keySet().forEach(SendStream::wake);
      held = null;
      dueNs = Time.NEVER;
    }
  }

  /** A stream has written. Returns whether that used its grant. */
  boolean endGrant(SendStream stream) {
    boolean used = stream.equals(granted);
    granted = used ? null : granted;
    return used;
  }

  long deadlineNs() {
    return dueNs;
  }

  private @Nullable Reservation reservationAhead(SendStream stream, Prices prices) {
    Reservation other = reservation;
    boolean ahead =
        other != null
            && !other.stream.equals(stream)
            && !other.stream.channel.isDrained()
            && other.prices.perWaitMs() >= prices.perWaitMs();
    return ahead ? other : null;
  }

  private void endReservation(SendStream stream) {
    if (reservation != null && reservation.stream.equals(stream)) {
      reservation = null;
    }
  }

  private void grant(SendStream stream, Hold hold) {
    granted = stream;
    grantedToStart = hold.toStart;
    grantedBytes = GRANT_BYTES;
    stream.lastGrant = ++grants;
  }

  /** A stream that is held keeps its place, unless it now has less to wait for. */
  private boolean admits(SendStream stream, Hold hold) {
    Hold earlier = held == null ? null : held.get(stream);
    if (earlier != null && hold.untilNs >= earlier.untilNs) {
      return false;
    }
    if (hold.untilNs <= polledNs) {
      return true;
    }
    if (held == null) {
      held = new LinkedHashMap<>();
    }
    held.put(stream, hold);
    dueNs = Math.min(dueNs, hold.untilNs);
    return false;
  }
}
