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
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A proxy's sockets and clients. Only the {@link ProxyEventLoop} touches it. */
final class ClientRelay {
  private static final Logger LOG = LoggerFactory.getLogger(ClientRelay.class);
  private static final long SWEEP_NS = 100_000_000;

  private final ProxyEventLoop loop;
  private final ProxyLimits limits;
  private final DelayLine delayLine;
  private final Map<ProxyDirection, ProxyCounters> counters =
      Map.of(
          ProxyDirection.UPSTREAM,
          new ProxyCounters(),
          ProxyDirection.DOWNSTREAM,
          new ProxyCounters());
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

  ClientRelay(ProxyEventLoop loop, ProxyLimits limits) {
    this.loop = loop;
    this.limits = limits;
    delayLine = new DelayLine(loop, limits.maxHeldBytes());
  }

  InetSocketAddress start(InetSocketAddress listen, UpstreamResolver upstream) throws IOException {
    listener =
        ProxySocket.bind(loop, listen, (source, datagram) -> receive(source, datagram, upstream));
    return listener.address();
  }

  void stop() throws IOException {
    if (listener != null) {
      listener.close();
      listener = null;
    }
    List.copyOf(clients.values()).forEach(this::evict);
    delayLine.clear();
    loop.releaseClosedPorts();
  }

  void put(Toxic toxic) {
    ActiveToxic active = new ActiveToxic(toxic, System.nanoTime());
    toxics.put(toxic.name(), active);
    clients.values().forEach(client -> client.put(active));
  }

  void remove(String name) {
    toxics.remove(name);
    for (Client client : clients.values()) {
      client.up.remove(name);
      client.down.remove(name);
    }
  }

  ProxyCounters counters(ProxyDirection direction) {
    return Objects.requireNonNull(counters.get(direction));
  }

  int clients() {
    return clients.size();
  }

  private ToxicChain newChain(long client, ProxyDirection direction, Predicate<ByteBuffer> exit) {
    return new ToxicChain(client, counters(direction), delayLine, exit);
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
      counters(ProxyDirection.UPSTREAM).add(Count.FAILED_DATAGRAMS, 1);
      if (!failing) {
        LOG.warn("Dropping new clients' datagrams: {}", failure.getMessage());
      }
      failing = true;
    }
  }

  private Client addClient(SocketAddress source, UpstreamResolver upstream) throws IOException {
    InetSocketAddress server = upstream.address();
    if (server == null || listener == null) {
      throw new IOException("the upstream's host is unknown");
    }
    if (clients.size() >= limits.maxClients()) {
      long nowNs = System.nanoTime();
      evict(Collections.max(clients.values(), Comparator.comparingLong(c -> nowNs - c.activeNs)));
    }
    Client client = new Client(source, listener, server);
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
