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
  private long window = OutStream.FIRST_CREDIT;
  private long neededEnd;
  private long version;
  private boolean due;
  private boolean known;

  CreditRequest(OutStream stream) {
    this.stream = stream;
  }

  /**
   * Follows the backlog.
   *
   * @param blockedEnd where the message ends that lacks credit, or 0
   */
  void update(long backlog, long blockedEnd) {
    boolean outgrown = 2 * backlog > window;
    boolean wasteful = window > MODEST_WINDOW && window > 256 * backlog;
    if (outgrown || wasteful) {
      window = Math.max(8 * backlog, wasteful ? MODEST_WINDOW : 0);
    }
    if (outgrown || wasteful || blockedEnd > neededEnd) {
      neededEnd = Math.max(neededEnd, blockedEnd);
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
    draft.out().u8(Frame.WANT).number(stream.id).number(window).number(neededEnd);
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
