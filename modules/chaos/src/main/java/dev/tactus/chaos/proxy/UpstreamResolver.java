package dev.tactus.chaos.proxy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Resolves the server's address. Its host may not exist yet, or may move, so it is resolved again
 * as new clients come, at most once a second.
 *
 * <p>Threads: the event loop reads the volatile result, and never blocks. Each later look-up runs
 * in the background, and {@code resolving} allows one at a time.
 */
final class UpstreamResolver {
  private static final long REFRESH_NS = 1_000_000_000L;

  private final InetSocketAddress given;
  private final AtomicBoolean resolving = new AtomicBoolean();
  private volatile @Nullable InetSocketAddress resolved;
  private volatile long resolvedNs;

  UpstreamResolver(String address) {
    given = SocketAddresses.parse("upstream", address);
    if (given.getPort() == 0) {
      throw new IllegalArgumentException("upstream needs a port above 0, but is '" + address + "'");
    }
    resolve();
  }

  /** Returns the address last found, without waiting. */
  @Nullable InetSocketAddress address() {
    if (System.nanoTime() - resolvedNs > REFRESH_NS && resolving.compareAndSet(false, true)) {
      CompletableFuture.runAsync(this::resolve);
    }
    return resolved;
  }

  private void resolve() {
    InetSocketAddress address = new InetSocketAddress(given.getHostString(), given.getPort());
    if (!address.isUnresolved()) {
      resolved =
          address.getAddress().isAnyLocalAddress()
              ? new InetSocketAddress(InetAddress.getLoopbackAddress(), address.getPort())
              : address;
    }
    resolvedNs = System.nanoTime();
    resolving.set(false);
  }
}
