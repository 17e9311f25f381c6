package dev.tactus.chaos.proxy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The server's address. Its host may not exist yet, or may move, so it is looked up again as new
 * clients come: at most once a second, and off the loop.
 */
final class Upstream {
  private static final long REFRESH_NS = 1_000_000_000L;

  private final InetSocketAddress given;
  private final AtomicBoolean lookingUp = new AtomicBoolean();
  private volatile @Nullable InetSocketAddress found;
  private volatile long lookedUpNs;

  Upstream(String address) {
    given = Addresses.parse("upstream", address);
    if (given.getPort() == 0) {
      throw new IllegalArgumentException("upstream needs a port above 0, but is '" + address + "'");
    }
    lookUp();
  }

  /** Returns the address last found, without waiting. */
  @Nullable InetSocketAddress address() {
    if (System.nanoTime() - lookedUpNs > REFRESH_NS && lookingUp.compareAndSet(false, true)) {
      CompletableFuture.runAsync(this::lookUp);
    }
    return found;
  }

  private void lookUp() {
    InetSocketAddress address = new InetSocketAddress(given.getHostString(), given.getPort());
    if (!address.isUnresolved()) {
      found =
          address.getAddress().isAnyLocalAddress()
              ? new InetSocketAddress(InetAddress.getLoopbackAddress(), address.getPort())
              : address;
    }
    lookedUpNs = System.nanoTime();
    lookingUp.set(false);
  }
}
