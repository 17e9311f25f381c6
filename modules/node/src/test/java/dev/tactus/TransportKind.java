package dev.tactus;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.epoll.Epoll;

/** The two kinds of socket that every socket test runs on. */
public enum TransportKind {
  EPOLL,
  NIO;

  /** Skips the test where epoll is absent, unless this is CI, where it must be there. */
  public void require() {
    if (this == EPOLL) {
      need(Epoll.isAvailable(), "epoll is not available: " + Epoll.unavailabilityCause());
    }
  }

  /** Skips the test unless the condition holds; in CI it fails instead. */
  public static void need(boolean present, String reason) {
    if (!present && Boolean.parseBoolean(System.getenv("CI"))) {
      throw new AssertionError(reason);
    }
    assumeTrue(present, reason);
  }
}
