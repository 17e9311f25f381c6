package dev.tactus.chaos.proxy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Resolves the server's address. Its host may not exist yet, or may move, so it is resolved again
 * as new clients come, at most once a second.
 *
 * <p>Threads: the event loop reads the volatile result, and never blocks. Each later look-up runs
 * in the background, and {@code resolving} allows one at a time.
 */
final class UpstreamResolver {
  private static final Logger LOG = LoggerFactory.getLogger(UpstreamResolver.class);
  private static final long REFRESH_NS = 1_000_000_000L;

  private final InetSocketAddress given;
  private final AtomicBoolean resolving = new AtomicBoolean();
  private volatile List<InetSocketAddress> resolved = List.of();
  private volatile long resolvedNs;

  UpstreamResolver(String address) {
    given = SocketAddresses.parse("upstream", address);
    if (given.getPort() == 0) {
      throw new IllegalArgumentException("upstream needs a port above 0, but is '" + address + "'");
    }
    resolve();
  }

  /** Returns the addresses last found, without waiting. */
  List<InetSocketAddress> addresses() {
    if (System.nanoTime() - resolvedNs > REFRESH_NS && resolving.compareAndSet(false, true)) {
      CompletableFuture.runAsync(this::resolve);
    }
    return resolved;
  }

  private void resolve() {
    try {
      resolved =
          Stream.of(InetAddress.getAllByName(given.getHostString()))
              .map(host -> host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host)
              .map(host -> new InetSocketAddress(host, given.getPort()))
              .toList();
    } catch (UnknownHostException unknown) {
      LOG.debug("The upstream's host is unknown for now", unknown);
    }
    resolvedNs = System.nanoTime();
    resolving.set(false);
  }
}
