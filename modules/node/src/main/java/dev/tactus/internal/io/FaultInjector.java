package dev.tactus.internal.io;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Applies the configured faults to outgoing datagrams, as if all links shared one faulty stretch.
 * Without any, it only passes them on.
 */
public final class FaultInjector implements Transmitter {
  /** Past this, a delayed datagram is lost, as at a full router. */
  private static final long MAX_DELAYED_BYTES = 32 << 20;

  private static final int BOOKKEEPING_BYTES = 64;

  private record Delayed(
      long dueNs, long order, Transmitter out, InetSocketAddress to, byte[] datagram) {}

  private final Transmitter socket;
  private final Queue<Delayed> delayed =
      new PriorityQueue<>(
          Comparator.comparingLong(Delayed::dueNs).thenComparingLong(Delayed::order));
  private final List<Transmitter> links = new ArrayList<>(0);
  private @Nullable FaultyLink link;
  private long nowNs;
  private long order;
  private long delayedBytes;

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
    transmit(socket, to, datagram, length);
  }

  @Override
  public Transmitter via(int number) {
    if (number == 0) {
      return this;
    }
    while (links.size() < number) {
      Transmitter out = socket.via(links.size() + 1);
      links.add((to, datagram, length) -> transmit(out, to, datagram, length));
    }
    return links.get(number - 1);
  }

  private void transmit(Transmitter out, InetSocketAddress to, byte[] datagram, int length) {
    if (link == null) {
      out.transmit(to, datagram, length);
      return;
    }
    Fate fate = link.send(nowNs, length);
    for (int copy = 0; copy < fate.copies() && delayedBytes < MAX_DELAYED_BYTES; copy++) {
      byte[] bytes = fate.bytes(copy, Arrays.copyOf(datagram, length));
      delayed.add(new Delayed(fate.arrivalNs(copy), order++, out, to, bytes));
      delayedBytes += length + BOOKKEEPING_BYTES;
    }
  }

  /** Sets the time, and sends what is due by then. */
  void advanceTo(long nowNs) {
    this.nowNs = nowNs;
    releaseUntil(nowNs);
  }

  /** Sends all delayed datagrams: they count as on the link, which outlives this process. */
  void releaseAll() {
    releaseUntil(Time.NEVER);
  }

  long nextDueNs() {
    return delayed.isEmpty() ? Time.NEVER : delayed.element().dueNs();
  }

  private void releaseUntil(long limitNs) {
    while (!delayed.isEmpty() && delayed.element().dueNs() <= limitNs) {
      Delayed due = delayed.remove();
      delayedBytes -= due.datagram().length + BOOKKEEPING_BYTES;
      due.out().transmit(due.to(), due.datagram(), due.datagram().length);
    }
  }
}
