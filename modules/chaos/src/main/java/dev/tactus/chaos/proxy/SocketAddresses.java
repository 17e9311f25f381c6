package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes {@code host:port}. */
public final class SocketAddresses {
  private static final Pattern HOST_PORT =
      Pattern.compile("(?:\\[([\\w:.%]+)]|([\\w.-]{0,253})):(\\d{1,5})");

  private SocketAddresses() {}

  /** Reads an address without looking its host up. No host means every interface. */
  public static InetSocketAddress parse(String name, String text) {
    Matcher parts = HOST_PORT.matcher(text.strip());
    if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
      throw new IllegalArgumentException(
          name + " must be host:port or [IPv6]:port, but is '" + text + "'");
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    return InetSocketAddress.createUnresolved(
        host.isEmpty() ? "0.0.0.0" : host, Integer.parseInt(parts.group(3)));
  }

  /** Reads an address and looks its host up. */
  public static InetSocketAddress resolve(String name, String text) {
    InetSocketAddress given = parse(name, text);
    InetSocketAddress found = new InetSocketAddress(given.getHostString(), given.getPort());
    if (found.isUnresolved()) {
      throw new IllegalArgumentException(name + " has an unknown host: '" + text + "'");
    }
    return found;
  }

  /** Writes a resolved address with numbers only. */
  public static String format(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress();
    boolean brackets = address.getAddress() instanceof Inet6Address;
    return (brackets ? "[" + host + "]" : host) + ":" + address.getPort();
  }

  /** Words a failure to bind as Toxiproxy does. */
  static IOException bindFailure(String protocol, InetSocketAddress address, Exception cause) {
    String why = cause instanceof IOException ? cause.getMessage() : "IPv6 is off in this JVM";
    return new IOException("listen " + protocol + " " + format(address) + ": " + why, cause);
  }
}
