package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.ReliableFrame;
import dev.tactus.protocol.wire.FrameType;

/**
 * The sender's side of flow control: a WANT frame says how much credit a stream could use, so that
 * the receiver reserves only what is needed.
 */
final class CreditRequest {
  /** Windows up to this size are not worth giving back. */
  private static final long SMALL_WINDOW = 1 << 20;

  private final long streamId;
  private final ReliableFrame want;
  private long window;
  private long neededStart;
  private long neededEnd;

  CreditRequest(SendStream stream, long initialCredit) {
    streamId = stream.id;
    want = new ReliableFrame(FrameType.WANT, stream::wake);
    window = initialCredit;
  }

  /**
   * Follows the backlog.
   *
   * @param blockedEnd where the next message ends if it lacks credit, or else 0
   */
  void update(long backlog, long nextStart, long blockedEnd) {
    boolean outgrown = 2 * backlog > window;
    boolean wasteful = window > SMALL_WINDOW && window > 256 * backlog;
    if (outgrown || wasteful) {
      window = Math.max(8 * backlog, wasteful ? SMALL_WINDOW : 0);
    }
    boolean blocked = blockedEnd != 0 && (blockedEnd != neededEnd || nextStart < neededStart);
    if (blocked) {
      neededStart = nextStart;
      neededEnd = blockedEnd;
    }
    if (outgrown || wasteful || blocked) {
      want.set(streamId, window, neededStart, neededEnd - neededStart);
    }
  }

  boolean isDue() {
    return want.isDue();
  }

  void write(PacketBuilder packet) {
    want.write(packet);
  }
}
