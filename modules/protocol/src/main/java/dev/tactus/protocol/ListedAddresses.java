package dev.tactus.protocol;

import dev.tactus.protocol.api.PathAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a peer is listed, and so the pairs of a link and an address that may lead to it. */
final class ListedAddresses {
  private final EndpointContext shared;

  /** Absent until its host name is resolved. */
  @Nullable InetSocketAddress first;

  private List<InetSocketAddress> others = List.of();

  /** Absent once an address or a link has changed. */
  private @Nullable List<PathAddress> candidates;

  ListedAddresses(EndpointContext shared) {
    this.shared = shared;
  }

  void setFirst(InetSocketAddress address) {
    first = address;
    candidates = null;
  }

  void setOthers(List<InetSocketAddress> addresses) {
    others = List.copyOf(addresses);
    candidates = null;
  }

  void onLinksChanged() {
    candidates = null;
  }

  /** Whether there is a choice of ways, at least while all links are up. */
  boolean areSeveral() {
    return !others.isEmpty() || (first != null && shared.links.areSeveral());
  }

  /** Returns an address's place in the list, or -1. */
  int indexOf(InetSocketAddress address) {
    int index = others.indexOf(address);
    return address.equals(first) ? 0 : index < 0 ? index : index + 1;
  }

  /** The cheapest first. */
  List<PathAddress> candidates() {
    if (candidates != null) {
      return candidates;
    }
    List<InetSocketAddress> all =
        Stream.concat(Stream.ofNullable(first), others.stream()).distinct().toList();
    List<PathAddress> pairs = shared.links.toward(all, shared.settings().policy().prices());
    // A peer with one way needs them too seldom to be worth their memory.
    candidates = areSeveral() ? pairs : null;
    return pairs;
  }
}
