package dev.tactus.internal.io;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.UncheckedBooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives every read of a node's sockets the same buffer, since each datagram is copied out before
 * the next read.
 */
final class SharedRecvAllocator extends DefaultMaxMessagesRecvByteBufAllocator {
  /** Holds any UDP datagram, and any run that the kernel has merged. */
  static final int SLOT_BYTES = 1 << 16;

  /** After this many datagrams the endpoint is polled, so that it sends acks during a flood. */
  private static final int DATAGRAMS_PER_CYCLE = 64;

  /** Each slot that is offered costs time, and two are enough to see that more is waiting. */
  private static final int QUIET_SLOTS = 2;

  private final int slots;
  private final byte[] copy = new byte[SLOT_BYTES];
  private int offered;
  private @Nullable ByteBuf buffer;

  /** With several slots, Netty fills them in one {@code recvmmsg}. */
  SharedRecvAllocator(int slots) {
    super(DATAGRAMS_PER_CYCLE);
    this.slots = slots;
    offered = slots;
  }

  @Override
  public ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return offered * SLOT_BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator allocator) {
        ByteBuf lent = buffer;
        if (lent == null || lent.refCnt() > 1) {
          release();
          lent = allocator.directBuffer(slots * SLOT_BYTES, slots * SLOT_BYTES);
          buffer = lent;
        }
        // Older releases of Netty read to the buffer's start, whatever its indexes say.
        return (offered == slots ? lent.retain() : lent.retainedSlice(0, guess())).clear();
      }

      @Override
      public boolean continueReading(UncheckedBooleanSupplier maybeMore) {
        // A batch with empty slots has drained the socket, and another call would only add delay.
        boolean more = slots == 1 || lastBytesRead() >= guess();
        offered = more || lastBytesRead() > SLOT_BYTES ? slots : QUIET_SLOTS;
        return more && super.continueReading(UncheckedBooleanSupplier.TRUE_SUPPLIER);
      }
    };
  }

  /** Returns the array that each datagram is copied into. */
  byte[] copy() {
    return copy;
  }

  void release() {
    if (buffer != null) {
      buffer.release();
      buffer = null;
    }
  }
}
