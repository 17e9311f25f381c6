package dev.tactus.internal.io;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Makes outgoing datagrams suffer the user's faults. Without any, it only passes them on. */
public final class FaultInjector implements Transmitter {
  /** Past this, a delayed datagram is lost, as at a full router. */
  private static final long MOST_HELD_BYTES = 32 << 20;

  private static final int BOOKKEEPING_BYTES = 64;

  private record Held(long dueNs, long order, InetSocketAddress to, byte[] datagram) {}

  private final Transmitter socket;
  private final Queue<Held> held =
      new PriorityQueue<>(Comparator.comparingLong(Held::dueNs).thenComparingLong(Held::order));
  private @Nullable FaultyLink link;
  private long nowNs;
  private long order;
  private long heldBytes;

  public FaultInjector(Transmitter socket, Faults faults) {
    this.socket = socket;
    setFaults(faults);
  }

  /** Changes the faults. Datagrams that are already delayed keep their fate. */
  public void setFaults(Faults faults) {
    link = faults.isNone() ? null : new FaultyLink(faults);
  }

  @Override
  public void transmit(InetSocketAddress to, byte[] datagram, int length) {
    if (link == null) {
      socket.transmit(to, datagram, length);
      return;
    }
    Fate fate = link.send(nowNs, length);
    for (int copy = 0; copy < fate.copies() && heldBytes < MOST_HELD_BYTES; copy++) {
      byte[] bytes = fate.bytes(copy, Arrays.copyOf(datagram, length));
      held.add(new Held(fate.arrivalNs(copy), order++, to, bytes));
      heldBytes += length + BOOKKEEPING_BYTES;
    }
  }

  /** Sets the time, and sends what is due by then. */
  void advanceTo(long nowNs) {
    this.nowNs = nowNs;
    releaseUntil(nowNs);
  }

  /** Sends all that is delayed: it is on its way, and must not end with this process. */
  void releaseAll() {
    releaseUntil(Time.NEVER);
  }

  long nextDueNs() {
    return held.isEmpty() ? Time.NEVER : held.element().dueNs();
  }

  private void releaseUntil(long limitNs) {
    while (!held.isEmpty() && held.element().dueNs() <= limitNs) {
      Held due = held.remove();
      heldBytes -= due.datagram().length + BOOKKEEPING_BYTES;
      socket.transmit(due.to(), due.datagram(), due.datagram().length);
    }
  }
}
