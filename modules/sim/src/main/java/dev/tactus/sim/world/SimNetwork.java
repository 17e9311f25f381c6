package dev.tactus.sim.world;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Maps addresses to hosts. A datagram goes to the host that has its address when it arrives. */
public final class SimNetwork {
  private static final int FIRST_PORT = 7400;

  private final World world;
  private final Map<InetSocketAddress, HostLink> bound = new HashMap<>();
  private final Map<InetSocketAddress, HostLink> lastOwners = new HashMap<>();
  private final List<Consumer<SimDatagram>> taps = new ArrayList<>();
  private final Set<InetSocketAddress> reassigned = new HashSet<>();
  private int machines;

  SimNetwork(World world) {
    this.world = world;
  }

  /** Shows each datagram as it leaves a host, before any fault. */
  public void tap(Consumer<SimDatagram> tap) {
    taps.add(tap);
  }

  /** Hands these bytes at once to whoever has the address, as if they came from the source. */
  public void inject(InetSocketAddress source, InetSocketAddress destination, byte[] bytes) {
    arrive(new SimDatagram(null, source, destination, bytes));
  }

  /** Delivers a captured datagram again, now. */
  public void replay(SimDatagram datagram) {
    arrive(datagram);
  }

  /** Returns an address that nobody has had. It is only a value: no socket is ever opened. */
  public InetSocketAddress freshAddress() {
    machines++;
    byte[] ip = {10, (byte) (machines >> 16), (byte) (machines >> 8), (byte) machines};
    try {
      return new InetSocketAddress(InetAddress.getByAddress(ip), FIRST_PORT);
    } catch (UnknownHostException e) {
      throw new AssertionError("four bytes are an address", e);
    }
  }

  InetSocketAddress nextPort(InetSocketAddress address) {
    return new InetSocketAddress(address.getAddress(), address.getPort() + 1);
  }

  void bind(InetSocketAddress address, HostLink link) {
    bound.put(address, link);
    HostLink earlier = lastOwners.put(address, link);
    if (earlier != null && earlier.host != link.host) {
      reassigned.add(address);
    }
  }

  /** Whether datagrams to this address may be meant for another host than has it now. */
  boolean wasReassigned(InetSocketAddress address) {
    return reassigned.contains(address);
  }

  void unbind(InetSocketAddress address, HostLink link) {
    bound.remove(address, link);
  }

  /** A host that learns a new address may try it as eagerly as it did the first. */
  void resetQuiescence(Host from, InetSocketAddress destination) {
    HostLink to = lastOwners.get(destination);
    if (to != null) {
      from.links().first().to(to).resetQuiescence();
    }
  }

  void send(Host host, int link, InetSocketAddress destination, byte[] bytes) {
    HostLink from = host.links().byNumber(link);
    if (!from.up) {
      return;
    }
    var datagram =
        new SimDatagram(host, from.address, destination, bytes, host.links().isTcp(link));
    for (Consumer<SimDatagram> tap : taps) {
      tap.accept(datagram);
    }
    HostLink to = lastOwners.get(destination);
    if (to != null) {
      from.to(to).transmit(datagram);
    }
  }

  void arrive(SimDatagram datagram) {
    HostLink link = bound.get(datagram.destination());
    int number = link == null ? -1 : link.host.links().numberOf(link, datagram.tcp());
    if (link != null && number >= 0 && link.up && link.host.isUp()) {
      world.log(link, "gets", datagram);
      link.host.running().receive(number, datagram);
    }
  }
}
