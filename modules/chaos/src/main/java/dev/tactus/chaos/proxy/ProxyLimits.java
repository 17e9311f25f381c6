package dev.tactus.chaos.proxy;

import java.time.Duration;

/** The bounds on one proxy's sockets and memory. */
public record ProxyLimits(int maxClients, Duration idleTimeout, long maxHeldBytes) {
  /** 1,024 clients, a minute and 64 MiB. */
  public static final ProxyLimits DEFAULT = new ProxyLimits(1_024, Duration.ofMinutes(1), 64 << 20);

  /** Checks that each is above zero. */
  public ProxyLimits {
    if (maxClients < 1) {
      throw new IllegalArgumentException("max-clients must be 1 or more, but is " + maxClients);
    }
    if (idleTimeout.isNegative() || idleTimeout.isZero()) {
      throw new IllegalArgumentException("idle-timeout must be above 0");
    }
    if (maxHeldBytes < 1) {
      throw new IllegalArgumentException(
          "max-held-bytes must be 1 or more, but is " + maxHeldBytes);
    }
  }
}
