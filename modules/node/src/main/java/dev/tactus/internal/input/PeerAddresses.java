package dev.tactus.internal.input;

import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Names;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The addresses of one peer, as the user wrote them: {@code host:port+host:port}. */
public record PeerAddresses(List<HostPort> all) {
  public static PeerAddresses parse(String text) {
    String[] parts = text.split("\\+", -1);
    if (parts.length > LinkTerms.MAX_COUNT) {
      throw new IllegalArgumentException(
          "a peer has at most %d addresses, but '%s' has %d"
              .formatted(LinkTerms.MAX_COUNT, Names.printable(text), parts.length));
    }
    if (parts.length > 1 && Arrays.stream(parts).anyMatch(String::isBlank)) {
      throw new IllegalArgumentException(
          "the addresses '" + Names.printable(text) + "' need a host:port on each side of a +");
    }
    List<HostPort> all = Arrays.stream(parts).map(HostPort::ofPeer).toList();
    if (Set.copyOf(all).size() < all.size()) {
      throw new IllegalArgumentException(
          "the addresses '" + Names.printable(text) + "' hold the same one twice");
    }
    return new PeerAddresses(all);
  }

  @Override
  public String toString() {
    return all.stream().map(HostPort::toString).collect(Collectors.joining("+"));
  }
}
