package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.ProxyCounters.Count;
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
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Relays datagrams, with a socket toward the server for each client. */
final class UdpRelay implements Relay {
  private static final Logger LOG = LoggerFactory.getLogger(UdpRelay.class);
  private static final long SWEEP_NS = 100_000_000;

  private final ProxyEventLoop loop;
  private final ProxyLimits limits;
  private final DelayLine delayLine;
  private final Function<ProxyDirection, ProxyCounters> counters;
  private final Map<String, ActiveToxic> toxics = new LinkedHashMap<>();
  private final Map<SocketAddress, Client> clients = new HashMap<>();
  private @Nullable ProxySocket listener;
  private long clientsSeen;
  private boolean sweeping;
  private boolean failing;

  private record ActiveToxic(Toxic toxic, long sinceNs) {}

  private final class Client {
    final SocketAddress address;
    final ProxySocket socket;
    final ToxicChain up;
    final ToxicChain down;
    long activeNs;

    Client(SocketAddress address, ProxySocket listening, InetSocketAddress server)
        throws IOException {
      this.address = address;
      long number = clientsSeen++;
      ToxicChain back =
          newChain(
              number, ProxyDirection.DOWNSTREAM, datagram -> listening.send(datagram, address));
      ProxySocket upstreamSocket =
          ProxySocket.forUpstream(loop, server, (source, datagram) -> forward(back, datagram));
      down = back;
      socket = upstreamSocket;
      up =
          newChain(
              number, ProxyDirection.UPSTREAM, datagram -> upstreamSocket.send(datagram, server));
      toxics.values().forEach(this::put);
    }

    void put(ActiveToxic active) {
      (active.toxic().direction() == ProxyDirection.UPSTREAM ? up : down)
          .put(active.toxic(), active.sinceNs());
    }

    void forward(ToxicChain chain, ByteBuffer datagram) {
      activeNs = System.nanoTime();
      chain.forward(activeNs, datagram);
    }

    boolean isExpired(long nowNs) {
      if (up.holdsDatagrams() || down.holdsDatagrams()) {
        activeNs = nowNs;
      }
      return nowNs - activeNs >= TimeUnit.NANOSECONDS.convert(limits.idleTimeout())
          || up.timedOut(nowNs)
          || down.timedOut(nowNs);
    }
  }

  UdpRelay(
      ProxyEventLoop loop, ProxyLimits limits, Function<ProxyDirection, ProxyCounters> counters) {
    this.counters = counters;
    this.loop = loop;
    this.limits = limits;
    delayLine = new DelayLine(loop, limits.maxHeldBytes());
  }

  @Override
  public InetSocketAddress start(InetSocketAddress listen, UpstreamResolver upstream)
      throws IOException {
    listener =
        ProxySocket.bind(loop, listen, (source, datagram) -> receive(source, datagram, upstream));
    return listener.address();
  }

  @Override
  public void stop() {
    if (listener != null) {
      listener.close();
      listener = null;
    }
    List.copyOf(clients.values()).forEach(this::evict);
    delayLine.clear();
  }

  @Override
  public void put(Toxic toxic) {
    ActiveToxic active = new ActiveToxic(toxic, System.nanoTime());
    toxics.put(toxic.name(), active);
    clients.values().forEach(client -> client.put(active));
  }

  @Override
  public void remove(String name) {
    toxics.remove(name);
    for (Client client : clients.values()) {
      client.up.remove(name);
      client.down.remove(name);
    }
  }

  @Override
  public int clients() {
    return clients.size();
  }

  private ToxicChain newChain(long client, ProxyDirection direction, Predicate<ByteBuffer> exit) {
    return new ToxicChain(client, counters.apply(direction), delayLine, exit);
  }

  private void receive(SocketAddress source, ByteBuffer datagram, UpstreamResolver upstream) {
    Client client = clients.get(source);
    try {
      if (client == null) {
        client = addClient(source, upstream);
        failing = false;
      }
      client.forward(client.up, datagram);
    } catch (IOException failure) {
      counters.apply(ProxyDirection.UPSTREAM).add(Count.FAILED_DATAGRAMS, 1);
      if (!failing) {
        LOG.warn("Dropping new clients' datagrams: {}", failure.getMessage());
      }
      failing = true;
    }
  }

  private Client addClient(SocketAddress source, UpstreamResolver upstream) throws IOException {
    List<InetSocketAddress> servers = upstream.addresses();
    if (servers.isEmpty() || listener == null) {
      throw new IOException("the upstream's host is unknown");
    }
    if (clients.size() >= limits.maxClients()) {
      long nowNs = System.nanoTime();
      evict(Collections.max(clients.values(), Comparator.comparingLong(c -> nowNs - c.activeNs)));
    }
    Client client = new Client(source, listener, servers.get(0));
    clients.put(source, client);
    scheduleSweep();
    return client;
  }

  private void scheduleSweep() {
    if (!sweeping && !clients.isEmpty()) {
      sweeping = true;
      loop.schedule(System.nanoTime() + SWEEP_NS, this::sweep);
    }
  }

  private void sweep() {
    long nowNs = System.nanoTime();
    clients.values().stream()
        .filter(client -> client.isExpired(nowNs))
        .toList()
        .forEach(this::evict);
    sweeping = false;
    scheduleSweep();
  }

  private void evict(Client client) {
    clients.remove(client.address);
    client.socket.close();
  }
}
