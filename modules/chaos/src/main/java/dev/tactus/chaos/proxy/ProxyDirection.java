package dev.tactus.chaos.proxy;

import java.util.Locale;

/** Toxiproxy's streams. */
public enum ProxyDirection {
  /** From a client to the server. */
  UPSTREAM,
  /** From the server to a client. */
  DOWNSTREAM;

  /** Returns the name in the API. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
