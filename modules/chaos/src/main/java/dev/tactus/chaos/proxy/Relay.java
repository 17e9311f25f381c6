package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.Counters.Count;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A proxy's sockets and clients. Only the {@link Loop} touches it. */
final class Relay {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);
  private static final long SWEEP_NS = 100_000_000;

  private final Loop loop;
  private final ProxyLimits limits;
  private final DelayLine delayLine;
  private final Map<Direction, Counters> counters =
      Map.of(Direction.UPSTREAM, new Counters(), Direction.DOWNSTREAM, new Counters());
  private final Map<String, Placed> toxics = new LinkedHashMap<>();
  private final Map<SocketAddress, Client> clients = new HashMap<>();
  private @Nullable Port listener;
  private long clientsSeen;
  private boolean sweeping;
  private boolean failing;

  private record Placed(Toxic toxic, long sinceNs) {}

  private final class Client {
    final SocketAddress address;
    final Port port;
    final Lane up;
    final Lane down;
    long activeNs;

    Client(SocketAddress address, Port listening, InetSocketAddress server) throws IOException {
      this.address = address;
      long number = clientsSeen++;
      Lane back = lane(number, Direction.DOWNSTREAM, datagram -> listening.send(datagram, address));
      Port own = Port.toward(loop, server, (source, datagram) -> carry(back, datagram));
      down = back;
      port = own;
      up = lane(number, Direction.UPSTREAM, datagram -> own.send(datagram, server));
      toxics.values().forEach(this::put);
    }

    void put(Placed placed) {
      (placed.toxic().direction() == Direction.UPSTREAM ? up : down)
          .put(placed.toxic(), placed.sinceNs());
    }

    void carry(Lane lane, ByteBuffer datagram) {
      activeNs = System.nanoTime();
      lane.carry(activeNs, datagram);
    }

    boolean isOver(long nowNs) {
      if (up.holdsDatagrams() || down.holdsDatagrams()) {
        activeNs = nowNs;
      }
      return nowNs - activeNs >= TimeUnit.NANOSECONDS.convert(limits.idleTimeout())
          || up.timedOut(nowNs)
          || down.timedOut(nowNs);
    }
  }

  Relay(Loop loop, ProxyLimits limits) {
    this.loop = loop;
    this.limits = limits;
    delayLine = new DelayLine(loop, limits.maxHeldBytes());
  }

  InetSocketAddress start(InetSocketAddress listen, Upstream upstream) throws IOException {
    listener = Port.bind(loop, listen, (source, datagram) -> receive(source, datagram, upstream));
    return listener.address();
  }

  void stop() throws IOException {
    if (listener != null) {
      listener.close();
      listener = null;
    }
    List.copyOf(clients.values()).forEach(this::forget);
    delayLine.clear();
    loop.releaseClosedPorts();
  }

  void put(Toxic toxic) {
    Placed placed = new Placed(toxic, System.nanoTime());
    toxics.put(toxic.name(), placed);
    clients.values().forEach(client -> client.put(placed));
  }

  void remove(String name) {
    toxics.remove(name);
    for (Client client : clients.values()) {
      client.up.remove(name);
      client.down.remove(name);
    }
  }

  Counters counters(Direction direction) {
    return Objects.requireNonNull(counters.get(direction));
  }

  int clients() {
    return clients.size();
  }

  private Lane lane(long client, Direction direction, Predicate<ByteBuffer> exit) {
    return new Lane(client, counters(direction), delayLine, exit);
  }

  private void receive(SocketAddress source, ByteBuffer datagram, Upstream upstream) {
    Client client = clients.get(source);
    try {
      if (client == null) {
        client = admit(source, upstream);
        failing = false;
      }
      client.carry(client.up, datagram);
    } catch (IOException failure) {
      counters(Direction.UPSTREAM).add(Count.FAILED_DATAGRAMS, 1);
      if (!failing) {
        LOG.warn("Dropping new clients' datagrams: {}", failure.getMessage());
      }
      failing = true;
    }
  }

  private Client admit(SocketAddress source, Upstream upstream) throws IOException {
    InetSocketAddress server = upstream.address();
    if (server == null || listener == null) {
      throw new IOException("the upstream's host is unknown");
    }
    if (clients.size() >= limits.maxClients()) {
      long nowNs = System.nanoTime();
      forget(Collections.max(clients.values(), Comparator.comparingLong(c -> nowNs - c.activeNs)));
    }
    Client client = new Client(source, listener, server);
    clients.put(source, client);
    sweepLater();
    return client;
  }

  private void sweepLater() {
    if (!sweeping && !clients.isEmpty()) {
      sweeping = true;
      loop.at(System.nanoTime() + SWEEP_NS, this::sweep);
    }
  }

  private void sweep() {
    long nowNs = System.nanoTime();
    clients.values().stream().filter(client -> client.isOver(nowNs)).toList().forEach(this::forget);
    sweeping = false;
    sweepLater();
  }

  private void forget(Client client) {
    clients.remove(client.address);
    client.port.close();
  }
}
