package dev.tactus.protocol.path;

import dev.tactus.protocol.wire.AckDelay;
import java.util.Arrays;

/**
 * A control frame of a few numbers. It is sent when they change, and retransmitted if it is lost.
 */
public final class ReliableFrame {
  private final int frameType;
  private final Runnable whenLost;
  private long[] values = {0};
  private boolean due;
  private boolean acked = true;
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
      acked = false;
    }
  }

  public boolean isDue() {
    return due;
  }

  /** Whether the peer has the present numbers. */
  public boolean isAcked() {
    return acked;
  }

  public void write(PacketBuilder packet) {
    if (!due || !packet.beginOrderedFrame()) {
      return;
    }
    due = false;
    packet.out().u8(frameType);
    for (long value : values) {
      packet.out().varint(value);
    }
    packet.requireAck(AckDelay.AFTER_HANDLER);
    long written = version;
    packet.addListener(
        new FrameListener() {
          @Override
          public void onAcked(long arrivedNs) {
            acked |= written == version;
          }

          @Override
          public void onLost() {
            if (written == version && !acked) {
              due = true;
              whenLost.run();
            }
          }
        });
  }
}
