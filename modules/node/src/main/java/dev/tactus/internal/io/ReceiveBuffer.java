package dev.tactus.internal.io;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.UncheckedBooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Lends one buffer to every read, since each datagram is copied out before the next read. */
final class ReceiveBuffer extends DefaultMaxMessagesRecvByteBufAllocator {
  /** Holds any UDP datagram, and any run that the kernel has merged. */
  static final int SLOT_BYTES = 1 << 16;

  /** After this many datagrams the endpoint gets a turn, so that it answers during a flood. */
  private static final int DATAGRAMS_PER_TURN = 64;

  private final int slots;
  private @Nullable ByteBuf buffer;

  /** With several slots, Netty fills them in one {@code recvmmsg}. */
  ReceiveBuffer(int slots) {
    super(DATAGRAMS_PER_TURN);
    this.slots = slots;
  }

  @Override
  public ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return slots * SLOT_BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator allocator) {
        ByteBuf lent = buffer;
        if (lent == null || lent.refCnt() > 1) {
          release();
          lent = allocator.directBuffer(guess(), guess());
          buffer = lent;
        }
        return lent.clear().retain();
      }

      @Override
      public boolean continueReading(UncheckedBooleanSupplier maybeMore) {
        // A batch with empty slots has drained the socket, and another call would only add delay.
        return super.continueReading(() -> slots == 1 || lastBytesRead() >= guess());
      }
    };
  }

  void release() {
    if (buffer != null) {
      buffer.release();
      buffer = null;
    }
  }
}
