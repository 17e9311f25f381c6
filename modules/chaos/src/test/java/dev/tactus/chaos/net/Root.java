package dev.tactus.chaos.net;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;

/** Skips a test where no namespace can be made, except in CI. */
public final class Root {
  private Root() {}

  public static void needNamespaces() throws IOException {
    try {
      new Namespace().close();
    } catch (IOException cannot) {
      if ("true".equals(System.getenv("CI"))) {
        throw cannot;
      }
      abort(cannot.getMessage());
    }
  }
}
