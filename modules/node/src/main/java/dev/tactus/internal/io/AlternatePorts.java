package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import java.net.InetSocketAddress;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Source ports for probes that a stale NAT entry may be dropping. The probes themselves keep such
 * an entry alive, but a flow from another port gets an entry of its own. That one may go stale too,
 * so the ports rotate. Each stays open long after its use, for replies from a slow link.
 */
final class AlternatePorts {
  static final long ROTATION_NS = 15 * Time.SECOND;
  static final int PORTS = 8;

  private final @Nullable Binding[] ring = new Binding[PORTS];
  private final Predicate<Binding> inUse;
  private int current;
  private long rotateAtNs = Time.LONG_AGO;

  /** A port that is in use, because a peer replied there, is kept when the rotation reaches it. */
  AlternatePorts(Predicate<Binding> inUse) {
    this.inUse = inUse;
  }

  /** Returns the current port, or the main binding if none can be opened. */
  Binding current(long nowNs, Binding main) {
    if (nowNs >= rotateAtNs) {
      rotateAtNs = nowNs + ROTATION_NS;
      current = (current + 1) % PORTS;
      renew(main);
    }
    Binding binding = ring[current];
    return binding != null && binding.isOpen() ? binding : main;
  }

  void closeAll() {
    for (Binding binding : ring) {
      if (binding != null) {
        binding.close();
      }
    }
  }

  private void renew(Binding main) {
    Binding old = ring[current];
    if (old == null || !old.isOpen() || !inUse.test(old)) {
      // Opened before the old one closes, so that it cannot get the same port.
      InetSocketAddress anyPort = new InetSocketAddress(main.address().getAddress(), 0);
      ring[current] = main.tryOpen(Binding.Kind.ALTERNATE_PORT, anyPort);
      if (old != null) {
        old.close();
      }
    }
  }
}
