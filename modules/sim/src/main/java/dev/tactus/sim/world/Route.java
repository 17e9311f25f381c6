package dev.tactus.sim.world;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.QuiescenceMonitor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One direction between two hosts' links. A datagram is counted, and then meets the cut, the
 * filter, the MTU, the policer, the shared bottleneck, the faults and the batching, in that order.
 *
 * <p>What TCP carries keeps its order, and random loss only delays it.
 */
public final class Route {
  /** No datagram is faster, so that time passes in any exchange. */
  private static final long MIN_DELAY_NS = 10 * Time.MICROSECOND;

  /** Linux's least retransmission timeout, and how often a datagram is tried. */
  private static final long TCP_TIMEOUT_NS = 200 * Time.MILLISECOND;

  private static final int TCP_TRIES = 4;

  private final World world;
  private final Host from;
  private final Host to;
  private final FaultyLink link;
  private final String name;
  private final QuiescenceMonitor quiescence;
  private @Nullable Bottleneck bottleneck;
  private @Nullable Policer policer;
  private long batchNs;
  private Predicate<SimDatagram> filter = datagram -> false;
  private int mtu = Integer.MAX_VALUE;
  private boolean cut;
  private long tcpArrivalNs;
  private long datagrams;
  private long bytes;
  private long lost;

  Route(World world, HostLink out, HostLink in) {
    this.world = world;
    this.from = out.host;
    this.to = in.host;
    name = out + ">" + in;
    quiescence = from.quiescenceToward(to);
    this.link = new FaultyLink(Faults.NONE, world.random().nextLong());
  }

  public Route faults(Faults faults) {
    world.log(this, "has faults", faults);
    link.change(faults);
    return this;
  }

  /** Drops whatever is larger than so many bytes of UDP payload, silently. */
  public Route mtu(int bytes) {
    world.log(this, "has an MTU of", bytes);
    mtu = bytes;
    return this;
  }

  /** Leads the route through a bottleneck, which other routes may share. */
  public Route through(@Nullable Bottleneck bottleneck) {
    this.bottleneck = bottleneck;
    return this;
  }

  /** Leads the route through a policer, which other routes may share. */
  public Route policed(@Nullable Policer policer) {
    this.policer = policer;
    return this;
  }

  /** Hands datagrams over only once in each period, as Wi-Fi and cable do; 0 ends that. */
  public Route batched(long periodNs) {
    batchNs = periodNs;
    return this;
  }

  /** Drops the datagrams that a test picks. This replaces any earlier filter. */
  public Route dropIf(Predicate<SimDatagram> filter) {
    this.filter = filter;
    return this;
  }

  public void cut() {
    world.log(this, "is cut", "");
    cut = true;
  }

  public void heal() {
    world.log(this, "is healed", "");
    cut = false;
  }

  /** Returns how many datagrams were sent this way, whatever became of them. */
  public long datagrams() {
    return datagrams;
  }

  /** Returns how many of them were dropped on the way. */
  public long lost() {
    return lost;
  }

  /** Returns their bytes of UDP payload. */
  public long bytes() {
    return bytes;
  }

  @Override
  public String toString() {
    return name;
  }

  void resetQuiescence() {
    quiescence.reset();
  }

  void transmit(SimDatagram datagram) {
    datagrams++;
    bytes += datagram.length();
    long departureNs = depart(datagram);
    Fate fate = departureNs < 0 ? null : link.send(departureNs, datagram.length());
    for (int i = 1; datagram.tcp() && fate != null && fate.copies() == 0 && i < TCP_TRIES; i++) {
      departureNs += TCP_TIMEOUT_NS;
      fate = link.send(world.nowNs(), datagram.length());
      tcpArrivalNs = Math.max(tcpArrivalNs, departureNs);
    }
    int copies = fate == null ? 0 : fate.copies();
    lost += copies == 0 ? 1 : 0;
    world.log(this, copies == 0 ? "loses" : "carries", datagram);
    boolean exempt = from.repeatsUntilAnswered() || to.repeatsUntilAnswered();
    if (!exempt && !world.network().wasReassigned(datagram.destination())) {
      quiescence.sent(world.nowNs(), datagram.bytes(), from.graceNs(to));
    }
    for (int copy = 0; fate != null && copy < copies; copy++) {
      SimDatagram arriving =
          fate.isCorrupted(copy) ? datagram.damaged(fate.bytes(copy, datagram.bytes())) : datagram;
      long arrivalNs = Math.max(fate.arrivalNs(copy), world.nowNs() + MIN_DELAY_NS);
      arrivalNs += batchNs == 0 ? 0 : Math.floorMod(-arrivalNs, batchNs);
      if (datagram.tcp()) {
        tcpArrivalNs = Math.max(tcpArrivalNs, arrivalNs);
        arrivalNs = tcpArrivalNs;
      }
      world.eventQueue.schedule(arrivalNs, () -> world.network().arrive(arriving));
    }
  }

  private long depart(SimDatagram datagram) {
    if (cut || filter.test(datagram) || (datagram.length() > mtu && !datagram.tcp())) {
      return Bottleneck.DROPPED;
    }
    int wireBytes = datagram.length() + Bottleneck.HEADER_BYTES;
    if (policer != null && !policer.admits(world.nowNs(), wireBytes)) {
      return Bottleneck.DROPPED;
    }
    return bottleneck == null ? world.nowNs() : bottleneck.admit(world.nowNs(), wireBytes);
  }
}
