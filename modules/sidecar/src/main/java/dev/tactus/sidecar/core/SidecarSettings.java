package dev.tactus.sidecar.core;

import dev.tactus.faults.internal.Units;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What stays fixed while a sidecar runs.
 *
 * @param mqtt null turns MQTT off
 * @param lease how long an HTTP client has to confirm a message, unless it asks for another time
 * @param clientTimeout how long a client may stall in the middle of a request or a response
 * @param maxConnections the limit for each of the two ports
 */
public record SidecarSettings(
    InetSocketAddress http,
    @Nullable InetSocketAddress mqtt,
    Duration lease,
    Duration clientTimeout,
    Duration drainTimeout,
    int maxConnections,
    MqttSettings broker) {

  /** A client has one client timeout to transfer each so many bytes. */
  public static final int BYTES_PER_TIMEOUT = 1 << 16;

  /** Refuses times and limits with which nothing could work. */
  public SidecarSettings {
    positive("--lease", lease);
    positive("--client-timeout", clientTimeout);
    if (maxConnections < 1) {
      throw new IllegalArgumentException(
          "--max-connections must be 1 or more, but is " + maxConnections);
    }
  }

  /** Returns how long a client may take to send or read this much. */
  public Duration transferTimeout(int bytes) {
    return clientTimeout.multipliedBy(1 + bytes / BYTES_PER_TIMEOUT);
  }

  /** Refuses what one setting needs of another: a token beyond loopback, and a store. */
  public void check(Credentials credentials) {
    broker.check();
    check("HTTP", http, credentials);
    check("MQTT", mqtt, credentials);
  }

  private static void check(
      String protocol, @Nullable InetSocketAddress address, Credentials credentials) {
    if (address != null && !address.getAddress().isLoopbackAddress() && !credentials.hasToken()) {
      throw new IllegalArgumentException(
          protocol
              + " on "
              + NetUtil.toSocketAddressString(address)
              + " is beyond loopback, so it needs a token: give --token-file or TACTUS_TOKEN");
    }
  }

  private static void positive(String name, Duration time) {
    if (time.isZero() || time.isNegative()) {
      throw new IllegalArgumentException(name + " must be above 0, but is " + Units.format(time));
    }
  }
}
