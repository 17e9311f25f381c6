package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tactus.faults.Faults;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Gives each test the sidecar a, which lists the sidecar b. */
@Timeout(90)
abstract class SidecarPair {
  static final long SEED = Long.getLong("tactus.seed", 6);

  SidecarFixture a;
  SidecarFixture b;

  @BeforeEach
  void start() throws IOException {
    b = SidecarFixture.start("b");
    a = SidecarFixture.start("a").knowing(b);
  }

  @AfterEach
  void stop() {
    try {
      a.node().setFaults(Faults.NONE);
      a.node().removePeer("b");
      b.node().setFaults(Faults.NONE);
    } catch (IllegalStateException closed) {
      // The test has closed it, so there is nothing left to hurry.
    }
    a.close();
    b.close();
  }

  void lose(int percent) {
    System.out.println("seed " + SEED);
    a.node().setFaults(Faults.parse("loss=" + percent + "%,delay=2ms,seed=" + SEED));
    b.node().setFaults(Faults.parse("loss=" + percent + "%,delay=2ms,seed=" + (SEED + 1)));
  }

  CompletableFuture<Void> send(String channel, String text) {
    return a.node().send("b", channel, text.getBytes(UTF_8));
  }

  /** Finds a program on the PATH. Without it the test is skipped, or fails in CI. */
  static Path program(String name) {
    Optional<Path> found =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    if ("true".equals(System.getenv("CI"))) {
      assertThat(found).as(name + " on the PATH").isPresent();
    }
    assumeTrue(found.isPresent(), name + " is not installed");
    return found.get();
  }
}
