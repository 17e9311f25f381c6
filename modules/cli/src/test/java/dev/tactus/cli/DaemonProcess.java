package dev.tactus.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A sidecar in a process of its own. */
public record DaemonProcess(Process process, Path log) implements AutoCloseable {
  public static final Path ROOT = Path.of(System.getProperty("tactus.root"));

  public static DaemonProcess start(
      Path folder, Map<String, String> variables, List<String> arguments) throws IOException {
    return start(folder, command(variables, arguments));
  }

  public static DaemonProcess start(Path folder, ProcessBuilder command) throws IOException {
    Path log = Files.createTempFile(folder, "sidecar", ".log");
    return new DaemonProcess(command.redirectError(log.toFile()).start(), log);
  }

  /** Returns the command line, for a test to change. */
  public static ProcessBuilder command(Map<String, String> variables, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(variables.getOrDefault("JAVA_OPTS", "-Xmx128m").split(" ")));
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.add("--enable-native-access=ALL-UNNAMED");
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(variables);
    return builder;
  }

  /**
   * Runs a program to its end, and returns its output. Without it the test is skipped, or fails in
   * CI.
   */
  public static String run(String... command) throws Exception {
    require(command[0]);
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("no_proxy", "127.0.0.1");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  /** Skips the test if a program is not installed, except in CI. */
  public static void require(String program) {
    boolean installed =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
    assumeTrue(installed || "true".equals(System.getenv("CI")), program + " is not installed");
  }

  /** Returns the address that it announced for udp, http or mqtt. */
  public String address(String scheme) throws IOException {
    awaitLog("is ready");
    Matcher url = Pattern.compile(scheme + "s?://([\\d.:]+)").matcher(Files.readString(log));
    assertThat(url.find()).isTrue();
    return url.group(1);
  }

  public void awaitLog(String words) throws IOException {
    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> !process.isAlive() || Files.readString(log).contains(words));
    assertThat(Files.readString(log)).contains(words);
  }

  public void signal(String name) throws Exception {
    run("sh", "-c", "kill -" + name + " " + process.pid());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
