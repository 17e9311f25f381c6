package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/** What is sent again before any loss is known: copies, carried messages, and SR_s's timer. */
final class Redundancy {
  private static final int MOST_CARRIED = 8;

  private final ArrayDeque<Copy> copies = new ArrayDeque<>(1);
  private final PriorityQueue<Spaced> spaced =
      new PriorityQueue<>(1, Comparator.comparingLong(Spaced::dueNs));
  private final ArrayDeque<List<SentRange>> recent = new ArrayDeque<>(1);
  private final ArrayDeque<Timed> timed = new ArrayDeque<>(1);

  /** What a packet held, the answer that it asked for, and when a resend would be as quick. */
  record Copy(List<SentRange> pieces, int answer, long uselessNs) {
    boolean isAcked() {
      return pieces.stream().allMatch(SentRange::isAcked);
    }
  }

  private record Spaced(long dueNs, Copy copy) {}

  private record Timed(long dueNs, SentRange piece) {}

  /** Has a packet's pieces sent in so many further packets, each after a pause. */
  void copy(long nowNs, Copy copy, int times, long pauseNs) {
    for (int i = 1; i <= times; i++) {
      if (pauseNs == 0) {
        copies.add(copy);
      } else {
        spaced.add(new Spaced(nowNs + i * pauseNs, copy));
      }
    }
  }

  boolean hasCopy(long nowNs) {
    while (!copies.isEmpty()
        && (nowNs > copies.element().uselessNs() || copies.element().isAcked())) {
      copies.remove();
    }
    return !copies.isEmpty();
  }

  void writeCopy(long nowNs, PacketBuilder draft, List<SentRange> written) {
    Copy copy = copies.remove();
    for (SentRange piece : copy.pieces()) {
      piece.stream().rewrite(nowNs, draft, piece, written);
    }
    draft.insistOnAnswer(copy.answer());
  }

  void dropCopies() {
    copies.clear();
    spaced.clear();
  }

  /** Adds what the last packets held to this one, if it fits, and remembers this one's own. */
  void carry(long nowNs, PacketBuilder draft, List<SentRange> pieces, int packets) {
    if (packets == 0) {
      recent.clear();
      return;
    }
    List<SentRange> own = List.copyOf(pieces);
    Iterator<List<SentRange>> newestFirst = recent.iterator();
    for (int i = 0; i < packets && newestFirst.hasNext(); i++) {
      for (SentRange piece : newestFirst.next()) {
        if (piece.to() - piece.from() - Limits.BOOKKEEPING_BYTES < 3L * draft.out().room()) {
          piece.stream().rewrite(nowNs, draft, piece, pieces);
        }
      }
    }
    recent.addFirst(own);
    if (recent.size() > MOST_CARRIED) {
      recent.removeLast();
    }
  }

  /** Has a piece sent again at a time, unless it is acked by then. */
  void repeatAt(long dueNs, SentRange piece) {
    timed.add(new Timed(dueNs, piece));
  }

  long dueNs() {
    return Math.min(timedDueNs(), spaced.isEmpty() ? Time.NEVER : spaced.element().dueNs());
  }

  private long timedDueNs() {
    while (!timed.isEmpty() && timed.element().piece().isAcked()) {
      timed.remove();
    }
    return timed.isEmpty() ? Time.NEVER : timed.element().dueNs();
  }

  void onTime(long nowNs) {
    while (!spaced.isEmpty() && spaced.element().dueNs() <= nowNs) {
      copies.add(spaced.remove().copy());
    }
    while (timedDueNs() <= nowNs) {
      SentRange piece = timed.remove().piece();
      piece.stream().repeat(piece.from(), piece.to());
    }
  }
}
