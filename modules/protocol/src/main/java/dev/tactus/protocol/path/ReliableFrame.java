package dev.tactus.protocol.path;

import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import java.util.Arrays;

/** Numbers that the peer must learn. They are sent when they change, and again if that is lost. */
public final class ReliableFrame {
  private final int frameType;
  private final Runnable whenLost;
  private long[] values = {0};
  private boolean due;
  private boolean known = true;
  private long version;

  /** Starts with the value 0, which the peer assumes. */
  public ReliableFrame(int frameType) {
    this(frameType, () -> {});
  }

  /** Also runs an action when a loss makes it due again. */
  public ReliableFrame(int frameType, Runnable whenLost) {
    this.frameType = frameType;
    this.whenLost = whenLost;
  }

  public void set(long... newValues) {
    if (!Arrays.equals(newValues, values)) {
      values = newValues;
      version++;
      due = true;
      known = false;
    }
  }

  public boolean isDue() {
    return due;
  }

  public void write(PacketBuilder draft) {
    if (!due || draft.out().room() < FrameType.SMALL_FRAME_BYTES) {
      return;
    }
    due = false;
    draft.out().u8(frameType);
    for (long value : values) {
      draft.out().number(value);
    }
    draft.insistOnAnswer(AckDelay.HANDLED);
    long written = version;
    draft.load(
        new FrameListener() {
          @Override
          public void arrived(long sentNs) {
            known |= written == version;
          }

          @Override
          public void missing() {
            if (written == version && !known) {
              due = true;
              whenLost.run();
            }
          }
        });
  }
}
