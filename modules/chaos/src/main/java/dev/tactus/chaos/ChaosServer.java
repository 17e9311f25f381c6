package dev.tactus.chaos;

import dev.tactus.chaos.api.ApiServer;
import dev.tactus.chaos.api.ApiSettings;
import dev.tactus.chaos.proxy.ProxyLimits;
import dev.tactus.chaos.proxy.ProxyProtocol;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What {@code tactus chaos proxy} runs: UDP and TCP proxies behind Toxiproxy's HTTP API.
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

  /** What a proxy carries. */
  public enum Protocol {
    /** Datagrams. */
    UDP,
    /** Connections, as Toxiproxy does. */
    TCP,
    /** Both, on one port number. */
    BOTH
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
    private ProxyProtocol protocol = ProxyProtocol.UDP;
    private @Nullable Path config;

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

    /** Sets the protocol of each proxy that names none. The default is UDP. */
    public Builder protocol(Protocol protocol) {
      this.protocol = ProxyProtocol.valueOf(protocol.name());
      return this;
    }

    /** Starts with the proxies of Toxiproxy's JSON file, which may also hold {@code toxics}. */
    public Builder config(Path file) {
      config = file;
      return this;
    }

    /** Seeds every toxic. The default is 0. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /**
     * Limits each proxy's clients of each protocol. One more evicts the longest idle over UDP, and
     * is refused over TCP. The default is 1,024.
     */
    public Builder maxClients(int clients) {
      limits = new ProxyLimits(clients, limits.idleTimeout(), limits.maxHeldBytes());
      return this;
    }

    /** Forgets a UDP client after this long without a datagram. The default is a minute. */
    public Builder idleTimeout(Duration timeout) {
      limits = new ProxyLimits(limits.maxClients(), timeout, limits.maxHeldBytes());
      return this;
    }

    /** Limits the delayed bytes that each proxy holds for each protocol. The default is 64 MiB. */
    public Builder maxHeldBytes(long bytes) {
      limits = new ProxyLimits(limits.maxClients(), limits.idleTimeout(), bytes);
      return this;
    }

    /**
     * Starts the server.
     *
     * @throws IllegalArgumentException if the address is malformed, or beyond loopback without a
     *     token, or the config file has a mistake
     * @throws IOException if it or a proxy's cannot be bound
     */
    public ChaosServer start() throws IOException {
      return new ChaosServer(
          ApiServer.start(api, token, new ApiSettings(seed, limits, protocol), config));
    }
  }
}
