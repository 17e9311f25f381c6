package dev.tactus.chaos;

import dev.tactus.chaos.api.ApiServer;
import dev.tactus.chaos.proxy.ProxyLimits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What {@code tactus chaos proxy} runs: UDP proxies behind Toxiproxy's HTTP API.
 *
 * <pre>{@code
 * try (ChaosServer server = ChaosServer.builder().api("127.0.0.1:0").start()) {
 *   var client = new ToxiproxyClient("127.0.0.1", server.address().getPort());
 * }
 * }</pre>
 */
public final class ChaosServer implements AutoCloseable {
  private final ApiServer server;

  private ChaosServer(ApiServer server) {
    this.server = server;
  }

  /** Starts to describe a server. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the address of the HTTP API. */
  public InetSocketAddress address() {
    return server.address();
  }

  /** Stops the API and every proxy. */
  @Override
  public void close() {
    server.close();
  }

  /**
   * Describes a {@link ChaosServer}. A limit that is out of range gets an {@link
   * IllegalArgumentException} at once.
   */
  public static final class Builder {
    private String api = "127.0.0.1:8474";
    private @Nullable String token;
    private long seed;
    private ProxyLimits limits = ProxyLimits.DEFAULT;

    private Builder() {}

    /** Sets the API's {@code host:port}. The default is 127.0.0.1:8474. */
    public Builder api(String address) {
      api = address;
      return this;
    }

    /**
     * Requires this token of each request. By default there is none; an API beyond loopback must
     * have one.
     *
     * @throws IllegalArgumentException unless it is one word of printable ASCII
     */
    public Builder token(String token) {
      if (!token.matches("[!-~]+")) {
        throw new IllegalArgumentException("the token must be one word of printable ASCII");
      }
      this.token = token;
      return this;
    }

    /** Seeds every toxic. The default is 0. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /** Limits each proxy's clients; one more evicts the longest idle. The default is 1,024. */
    public Builder maxClients(int clients) {
      limits = new ProxyLimits(clients, limits.idleTimeout(), limits.maxHeldBytes());
      return this;
    }

    /** Forgets a client after this long without a datagram. The default is a minute. */
    public Builder idleTimeout(Duration timeout) {
      limits = new ProxyLimits(limits.maxClients(), timeout, limits.maxHeldBytes());
      return this;
    }

    /** Limits the delayed datagrams that each proxy holds. The default is 64 MiB. */
    public Builder maxHeldBytes(long bytes) {
      limits = new ProxyLimits(limits.maxClients(), limits.idleTimeout(), bytes);
      return this;
    }

    /**
     * Starts the server, with no proxies.
     *
     * @throws IllegalArgumentException if the address is malformed, or beyond loopback without a
     *     token
     * @throws IOException if it cannot be bound
     */
    public ChaosServer start() throws IOException {
      return new ChaosServer(ApiServer.start(api, token, seed, limits));
    }
  }
}
