package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import io.netty.channel.EventLoop;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Binds each address of the host beside a wildcard. A wildcard socket cannot choose its source
 * address, and a peer's firewall drops a reply from any other than the one that the peer sent to.
 * So a datagram that reaches the wildcard socket is for an address that has no binding yet. On
 * epoll an IPv4 datagram names that address; in any case the interfaces are listed again.
 *
 * <p>Threads: all state belongs to the I/O thread. Only the listing of interfaces runs in the
 * background, and it hands its result back as a task.
 */
final class LocalAddresses {
  private static final Logger LOG = LoggerFactory.getLogger(LocalAddresses.class);

  private static final int MAX_BINDINGS = 64;
  private static final long RETRY_NS = Time.SECOND;

  /** At the limit, a binding that has sent nothing for this long is evicted. */
  private static final long IDLE_NS = 60 * Time.SECOND;

  /** Addresses are equal whatever their zone, so that is kept beside them. */
  private record Key(InetAddress address, int zone) {
    Key(InetAddress address) {
      this(address, Ipv6Zones.indexOf(address));
    }
  }

  private final Binding wildcard;
  private final SendErrors errors;

  /** The interface of the link whose wildcard this is, or 0 for all interfaces. */
  private final int interfaceIndex;

  private final EventLoop loop;
  private final Executor background;
  private final Map<Key, Binding> bindings = new HashMap<>();
  private Set<Key> scanned = Set.of();
  private boolean listening;
  private long nextScanNs = Time.LONG_AGO;
  private long nextBindNs = Time.LONG_AGO;
  private long errorsSeen;

  LocalAddresses(Binding wildcard, SocketPool pool, EventLoop loop, Executor background) {
    this.wildcard = wildcard;
    errors = pool.errors();
    interfaceIndex = pool.interfaceIndex();
    this.loop = loop;
    this.background = background;
  }

  /** Binds the present addresses before it returns. */
  void bindAll() {
    listen();
    onScanned(scan());
  }

  /** Returns the binding that should reply to a datagram that reached the wildcard. */
  Binding onInbound(long nowNs, InetAddress destination) {
    listen();
    scanSoon(nowNs);
    if (destination.isAnyLocalAddress() || destination.isMulticastAddress()) {
      return wildcard;
    }
    Key key = new Key(destination);
    if (!bindings.containsKey(key) && nowNs >= nextBindNs && !(evictIfFull(nowNs) && bind(key))) {
      nextBindNs = nowNs + RETRY_NS;
    }
    return bindings.getOrDefault(key, wildcard);
  }

  /** Called when one of these bindings sends. After an error, its address may be gone. */
  void onTransmit(long nowNs) {
    if (errors.count() != errorsSeen) {
      errorsSeen = errors.count();
      scanSoon(nowNs);
    }
  }

  private void listen() {
    if (!listening) {
      listening = true;
      wildcard.reportDestinations();
    }
  }

  /** Listing takes long on a host with many interfaces, so it runs off the I/O thread. */
  private void scanSoon(long nowNs) {
    if (nowNs >= nextScanNs) {
      nextScanNs = Time.NEVER;
      background.execute(this::scanAndReport);
    }
  }

  private void scanAndReport() {
    Set<Key> found = scan();
    try {
      loop.execute(
          () -> {
            nextScanNs = NanoClock.nowNs() + RETRY_NS;
            onScanned(found);
          });
    } catch (RejectedExecutionException e) {
      LOG.debug("The event loop has ended", e);
    }
  }

  private @Nullable Set<Key> scan() {
    Set<Key> found = new LinkedHashSet<>();
    try {
      NetworkInterface.networkInterfaces()
          .filter(each -> interfaceIndex == 0 || each.getIndex() == interfaceIndex)
          .flatMap(NetworkInterface::inetAddresses)
          .forEach(address -> found.add(new Key(address)));
      return found;
    } catch (SocketException e) {
      LOG.debug("Cannot list the network interfaces: {}", e.getMessage());
      return null;
    }
  }

  private void onScanned(@Nullable Set<Key> found) {
    if (found == null || !wildcard.isOpen()) {
      return;
    }
    // An address that no interface ever listed, such as 127.0.0.2, has not gone.
    scanned.stream().filter(key -> !found.contains(key)).forEach(this::unbind);
    scanned = found;
    for (Key key : found) {
      if (bindings.size() < MAX_BINDINGS && !bindings.containsKey(key)) {
        bind(key);
      }
    }
  }

  private boolean evictIfFull(long nowNs) {
    if (bindings.size() >= MAX_BINDINGS) {
      bindings.entrySet().stream()
          .min(Comparator.comparingLong(entry -> entry.getValue().usedNs()))
          .filter(entry -> nowNs - entry.getValue().usedNs() >= IDLE_NS)
          .ifPresent(entry -> unbind(entry.getKey()));
    }
    return bindings.size() < MAX_BINDINGS;
  }

  private boolean bind(Key key) {
    InetSocketAddress at = new InetSocketAddress(key.address(), wildcard.address().getPort());
    Binding binding = wildcard.tryOpen(Binding.Kind.LOCAL_ADDRESS, at);
    if (binding != null) {
      bindings.put(key, binding);
    }
    return binding != null;
  }

  private void unbind(Key key) {
    Binding binding = bindings.remove(key);
    if (binding != null) {
      binding.close();
    }
  }
}
