package dev.tactus.protocol.sr;

import dev.tactus.protocol.path.Cargo;
import dev.tactus.protocol.path.Draft;
import dev.tactus.protocol.wire.Answer;
import dev.tactus.protocol.wire.Frame;

/** Tells the receiver how much credit a stream could use, so that room is taken only as needed. */
final class CreditRequest {
  /** Windows up to this size are not worth giving back. */
  private static final long MODEST_WINDOW = 1 << 20;

  private final OutStream stream;
  private long window;
  private long neededStart;
  private long neededEnd;
  private long version;
  private boolean due;
  private boolean known;

  CreditRequest(OutStream stream, long firstCredit) {
    this.stream = stream;
    window = firstCredit;
  }

  /**
   * Follows the backlog.
   *
   * @param blockedEnd where the next message ends if it lacks credit, or else 0
   */
  void update(long backlog, long nextStart, long blockedEnd) {
    boolean outgrown = 2 * backlog > window;
    boolean wasteful = window > MODEST_WINDOW && window > 256 * backlog;
    if (outgrown || wasteful) {
      window = Math.max(8 * backlog, wasteful ? MODEST_WINDOW : 0);
    }
    if (outgrown || wasteful || blockedEnd > neededEnd) {
      if (blockedEnd > neededEnd) {
        neededStart = nextStart;
        neededEnd = blockedEnd;
      }
      version++;
      due = true;
      known = false;
    }
  }

  boolean isDue() {
    return due;
  }

  void write(Draft draft) {
    if (!due || draft.out().room() < Frame.SMALL_FRAME_BYTES) {
      return;
    }
    due = false;
    draft.out().u8(Frame.WANT).number(stream.id).number(window);
    draft.out().number(neededStart).number(neededEnd - neededStart);
    draft.insistOnAnswer(Answer.HANDLED);
    long written = version;
    draft.load(
        new Cargo() {
          @Override
          public void arrived(long sentNs) {
            known |= written == version;
          }

          @Override
          public void missing() {
            if (written == version && !known) {
              due = true;
              stream.wake();
            }
          }
        });
  }
}
