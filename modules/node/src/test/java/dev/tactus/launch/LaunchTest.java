package dev.tactus.launch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.TransportKind;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starts a node in a JVM of its own, as an application would. */
class LaunchTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final String LIBRARY =
      ".*/(classes|(tactus|netty|micrometer|slf4j|jspecify|fastcsv|HdrHistogram|LatencyUtils)-[^/]*jar)";

  @TempDir Path folder;

  @Test
  void onTheModulePathEpollNeedsNoFlag() throws Exception {
    TransportKind.EPOLL.require();

    assertThat(
            run(entries(".*/test-classes"), "-p", entries(LIBRARY), "--add-modules", "dev.tactus"))
        .contains("module dev.tactus runs on epoll");
  }

  @Test
  void theFallBackToNioIsNotSilent() throws Exception {
    TransportKind.EPOLL.require();

    assertThat(run(CLASS_PATH, "-Dlog.level=WARN", "-Dio.netty.transport.noNative=true"))
        .contains("Epoll cannot be loaded", "noNative", "runs on nio");
  }

  static final class Main {
    private Main() {}

    public static void main(String[] arguments) {
      try (Node node = Node.builder("a").start()) {
        System.out.println(Node.class.getModule() + " runs on " + node.ledger().transport());
      }
    }
  }

  private static String entries(String pattern) {
    return Stream.of(CLASS_PATH.split(File.pathSeparator))
        .filter(entry -> entry.matches(pattern))
        .collect(Collectors.joining(File.pathSeparator));
  }

  private String run(String classPath, String... flags) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:TieredStopAtLevel=1");
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", classPath, Main.class.getName()));
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(50, TimeUnit.SECONDS)).as("the JVM has ended").isTrue();
    } finally {
      process.destroyForcibly();
    }
    return Files.readString(output);
  }
}
