package dev.tactus.chaos.proxy;

import java.util.Locale;

/** What a proxy carries. */
public enum ProxyProtocol {
  UDP,
  TCP,
  /** Both, on one port number. */
  BOTH;

  /** Reads a label in any case. */
  public static ProxyProtocol parse(String name, String text) {
    for (ProxyProtocol protocol : values()) {
      if (protocol.label().equalsIgnoreCase(text)) {
        return protocol;
      }
    }
    throw new IllegalArgumentException(name + " must be udp, tcp or both, but is '" + text + "'");
  }

  /** Returns the name in the API. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Says whether the two have a protocol in common. */
  public boolean overlaps(ProxyProtocol other) {
    return this == other || this == BOTH || other == BOTH;
  }
}
