package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * What has left over another path, and is to leave over this one too. As all redundancy, a copy is
 * dropped once its original has arrived, or if the path has no room for it.
 */
final class CopyQueue {
  /** An original leaves room for a longer header and ack in the datagram of its copy. */
  static final int HEADROOM = 24;

  private final Path path;
  private final ArrayDeque<Copy> copies = new ArrayDeque<>(2);

  private record Copy(SentRange range, int ackDelay, long staleNs) {}

  CopyQueue(Path path) {
    this.path = path;
  }

  void add(long nowNs, List<SentRange> ranges, int ackDelay) {
    if (path.canTakeCopy(nowNs)) {
      long staleNs = nowNs + path.link().rtt().probeTimeoutNs();
      ranges.forEach(range -> copies.add(new Copy(range, ackDelay, staleNs)));
    }
  }

  void onTime(long nowNs) {
    while (!copies.isEmpty() && nowNs > copies.element().staleNs()) {
      copies.remove();
    }
  }

  boolean hasCopy() {
    while (!copies.isEmpty() && copies.element().range().isObsolete()) {
      copies.remove();
    }
    return !copies.isEmpty();
  }

  /** Writes copies until the packet is full. What does not fit waits for the next. */
  void write(long nowNs, PacketBuilder packet) {
    List<SentRange> written = new ArrayList<>(2);
    while (hasCopy()) {
      Copy copy = copies.remove();
      SentRange range = copy.range();
      long reached = range.stream().writeCopy(nowNs, packet, range, written);
      if (!written.isEmpty()) {
        packet.requireAck(copy.ackDelay());
      }
      if (reached < range.to() && !written.isEmpty()) {
        SentRange rest = new SentRange(range.stream(), reached, range.to());
        copies.addFirst(new Copy(rest, copy.ackDelay(), copy.staleNs()));
        return;
      }
    }
  }
}
