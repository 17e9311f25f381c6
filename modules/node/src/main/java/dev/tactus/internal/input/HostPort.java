package dev.tactus.internal.input;

import dev.tactus.protocol.api.Names;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An address as the user wrote it.
 *
 * @param literal the host, if it is an IP address and so needs no look-up. A peer's address whose
 *     interface is absent does need one.
 */
public record HostPort(String host, int port, @Nullable InetAddress literal) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([^\\]]*:[^\\]]*)]|([\\w.-]{1,253})):(\\d{1,9})");
  private static final Pattern LINK_LOCAL = Pattern.compile("(?i)fe80:[0-9a-f:]+%[\\w.-]+");
  private static final int MAX_PORT = 65_535;

  /** Reads an address to bind, whose port may be 0. */
  public static HostPort ofLocal(String address) {
    return parse(address, 0);
  }

  public static HostPort ofPeer(String address) {
    HostPort parsed = parse(address, 1);
    if (parsed.literal != null && parsed.literal.isAnyLocalAddress()) {
      throw invalid(address, "is a wildcard; give an address that the peer has, such as 127.0.0.1");
    }
    return parsed;
  }

  private static HostPort parse(String address, int minPort) {
    Matcher parts = FORM.matcher(address.strip());
    if (!parts.matches()) {
      throw invalid(address, "must be host:port, as in 127.0.0.1:7400 or [::1]:7400");
    }
    int port = Integer.parseInt(parts.group(3));
    if (port < minPort || port > MAX_PORT) {
      throw invalid(address, "needs a port from " + minPort + " to " + MAX_PORT);
    }
    boolean bracketed = parts.group(1) != null;
    String host = parts.group(bracketed ? 1 : 2);
    boolean numeric = bracketed || host.matches("[\\d.]+");
    return new HostPort(host, port, numeric ? literal(address, host, minPort > 0) : null);
  }

  /** Whether a host is an IPv6 address with an interface, as in {@code fe80::1%eth0}. */
  public static boolean hasZone(String host) {
    return host.indexOf('%') >= 0;
  }

  private static @Nullable InetAddress literal(
      String address, String host, boolean mayResolveLater) {
    if (!NetUtil.isValidIpV4Address(host) && !NetUtil.isValidIpV6Address(host)) {
      throw invalid(address, "is not a valid IP address");
    }
    InetAddress literal;
    try {
      literal = InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      if (!LINK_LOCAL.matcher(host).matches()) {
        throw invalid(address, "is not a valid IP address: " + e.getMessage());
      }
      if (mayResolveLater) {
        return null;
      }
      String absent = "the interface of " + host + " is absent, or has no link-local address";
      throw new IllegalArgumentException(absent, e);
    }
    if (literal.isMulticastAddress()) {
      throw invalid(address, "is for multicast, which Tactus does not use");
    }
    return literal;
  }

  private static IllegalArgumentException invalid(String address, String problem) {
    return new IllegalArgumentException(
        "the address '" + Names.printable(address) + "' " + problem);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
