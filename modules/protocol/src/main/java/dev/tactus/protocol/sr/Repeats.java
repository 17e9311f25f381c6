package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.Draft;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;

/** What is sent again before any loss is known: copies, carried messages, and SR_s's timer. */
final class Repeats {
  private static final int MOST_CARRIED = 8;

  private final ArrayDeque<List<Piece>> copies = new ArrayDeque<>(1);
  private final ArrayDeque<List<Piece>> recent = new ArrayDeque<>(1);
  private final ArrayDeque<Timed> timed = new ArrayDeque<>(1);

  private record Timed(long dueNs, Piece piece) {}

  /** Has a packet's pieces sent in so many further packets. */
  void copy(List<Piece> pieces, int times) {
    for (int i = 0; i < times; i++) {
      copies.add(pieces);
    }
  }

  boolean hasCopy() {
    while (!copies.isEmpty() && copies.element().stream().allMatch(Piece::isAcked)) {
      copies.remove();
    }
    return !copies.isEmpty();
  }

  void writeCopy(long nowNs, Draft draft, List<Piece> written) {
    for (Piece piece : copies.remove()) {
      piece.stream().rewrite(nowNs, draft, piece, written);
    }
  }

  void dropCopies() {
    copies.clear();
  }

  /** Adds what the last packets held to this one, if it fits, and remembers this one's own. */
  void carry(long nowNs, Draft draft, List<Piece> pieces, int packets) {
    if (packets == 0) {
      recent.clear();
      return;
    }
    List<Piece> own = List.copyOf(pieces);
    Iterator<List<Piece>> newestFirst = recent.iterator();
    for (int i = 0; i < packets && newestFirst.hasNext(); i++) {
      for (Piece piece : newestFirst.next()) {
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
  void repeatAt(long dueNs, Piece piece) {
    timed.add(new Timed(dueNs, piece));
  }

  long dueNs() {
    while (!timed.isEmpty() && timed.element().piece().isAcked()) {
      timed.remove();
    }
    return timed.isEmpty() ? Time.NEVER : timed.element().dueNs();
  }

  void onTime(long nowNs) {
    while (dueNs() <= nowNs) {
      Piece piece = timed.remove().piece();
      piece.stream().repeat(piece.from(), piece.to());
    }
  }
}
