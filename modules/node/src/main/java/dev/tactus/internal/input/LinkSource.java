package dev.tactus.internal.input;

import dev.tactus.protocol.api.Names;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a link's datagrams leave from, as the user wrote it.
 *
 * @param address the local address, or null if the text names an interface
 */
public record LinkSource(String text, @Nullable InetAddress address) {
  /** Linux allows 15 bytes. A colon would be a port, or an alias, which is no interface. */
  private static final Pattern INTERFACE = Pattern.compile("[\\p{Graph}&&[^/:,=%\\[\\]]]{1,15}");

  /** Reads the place of the link with this name. It looks nothing up. */
  public static LinkSource parse(String link, String where) {
    String text = where.strip().replaceFirst("^\\[(.*:.*)]$", "$1");
    InetAddress address =
        HostPort.hasZone(text) ? null : NetUtil.createInetAddressFromIpAddressString(text);
    if (address == null) {
      if (!INTERFACE.matcher(text).matches() || text.matches("[\\d.]+")) {
        throw invalid(link, where, "must be an interface, or a local IP address without a port");
      }
    } else if (address.isAnyLocalAddress() || address.isMulticastAddress()) {
      throw invalid(link, where, "is not the address of one interface");
    } else if (text.contains(":") && address.isLinkLocalAddress()) {
      throw invalid(link, where, "is link-local; name its interface instead");
    }
    return new LinkSource(text, address);
  }

  public boolean isSameAs(LinkSource other) {
    return address == null ? text.equals(other.text) : address.equals(other.address);
  }

  private static IllegalArgumentException invalid(String link, String where, String problem) {
    return new IllegalArgumentException(
        "link '%s': '%s' %s".formatted(link, Names.printable(where), problem));
  }
}
