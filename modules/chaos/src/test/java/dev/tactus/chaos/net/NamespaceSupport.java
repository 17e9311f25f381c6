package dev.tactus.chaos.net;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;

/** Skips a test where no namespace can be made, except in CI. */
public final class NamespaceSupport {
  private NamespaceSupport() {}

  public static void assumeAvailable() throws IOException {
    try {
      new NetworkNamespace().close();
    } catch (IOException cannot) {
      if ("true".equals(System.getenv("CI"))) {
        throw cannot;
      }
      abort(cannot.getMessage());
    }
  }
}
