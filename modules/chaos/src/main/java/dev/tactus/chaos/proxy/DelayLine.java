package dev.tactus.chaos.proxy;

import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Holds copies of datagrams until they are due, within a bound on their memory. */
final class DelayLine {
  /** The objects around a held datagram, so that empty ones are bounded too. */
  private static final int OVERHEAD_BYTES = 160;

  private final ProxyEventLoop loop;
  private final long maxBytes;
  private long heldBytes;

  DelayLine(ProxyEventLoop loop, long maxBytes) {
    this.loop = loop;
    this.maxBytes = maxBytes;
  }

  private record Held(DelayLine line, ByteBuffer datagram, Consumer<ByteBuffer> output)
      implements Runnable {
    @Override
    public void run() {
      line.heldBytes -= datagram.remaining() + OVERHEAD_BYTES;
      output.accept(datagram);
    }
  }

  /** Returns false if there is no room. */
  boolean hold(long dueNs, ByteBuffer datagram, Consumer<ByteBuffer> output) {
    if (heldBytes + datagram.remaining() + OVERHEAD_BYTES > maxBytes) {
      return false;
    }
    heldBytes += datagram.remaining() + OVERHEAD_BYTES;
    loop.schedule(dueNs, new Held(this, copy(datagram), output));
    return true;
  }

  void clear() {
    loop.cancel(task -> task instanceof Held held && held.line() == this);
    heldBytes = 0;
  }

  static ByteBuffer copy(ByteBuffer datagram) {
    return ByteBuffer.allocate(datagram.remaining()).put(datagram.duplicate()).flip();
  }
}
