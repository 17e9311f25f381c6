package dev.tactus.protocol.path;

import dev.tactus.protocol.wire.Answer;
import dev.tactus.protocol.wire.Frame;

/** A number that the peer must learn. It is sent when it changes, and again if that is lost. */
public final class Announcement {
  private final int frameType;
  private long value;
  private boolean due;
  private boolean known = true;
  private long version;

  /** Starts with the value 0, which the peer assumes. */
  public Announcement(int frameType) {
    this.frameType = frameType;
  }

  public void set(long newValue) {
    if (newValue != value) {
      value = newValue;
      version++;
      due = true;
      known = false;
    }
  }

  public boolean isDue() {
    return due;
  }

  public void write(Draft draft) {
    if (!due || draft.out().room() < Frame.SMALL_FRAME_BYTES) {
      return;
    }
    due = false;
    draft.out().u8(frameType).number(value);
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
            due |= written == version && !known;
          }
        });
  }
}
