package dev.tactus.cli.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.cli.Main;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Vector;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The command in a process of its own. Lines are Latin-1, so that each character is one byte.
 *
 * <p>Threads: a reader thread appends the output to a synchronized list, which the test copies.
 */
final class CommandProcess implements AutoCloseable {
  private static final Pattern LISTENING = Pattern.compile("listening on \\S+:(\\d+)\\R");

  /** A line of output, and when it came. */
  record Line(String text, long atNs) {}

  private final Process process;
  private final Path errors;
  private final List<Line> lines = new Vector<>();
  private final Thread reader = new Thread(this::readOutput);

  CommandProcess(
      List<String> jvmFlags, Map<String, String> environment, List<String> args, Path errors)
      throws IOException {
    this.errors = errors;
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "--enable-native-access=ALL-UNNAMED"));
    command.addAll(jvmFlags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(args);
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(errors.toFile());
    builder.environment().putAll(environment);
    process = builder.start();
    reader.start();
  }

  /** Waits until a listener has bound its socket, and returns the port. */
  int port() {
    return Integer.parseInt(
        ProcessTestBase.await().until(() -> LISTENING.matcher(err()), Matcher::find).group(1));
  }

  CommandProcess write(List<String> input) throws IOException {
    return write(input.stream().collect(Collectors.joining("\n", "", "\n")));
  }

  CommandProcess write(String input) throws IOException {
    process.getOutputStream().write(input.getBytes(ISO_8859_1));
    process.getOutputStream().flush();
    return this;
  }

  CommandProcess endInput() throws IOException {
    process.getOutputStream().close();
    return this;
  }

  int exitStatus() throws InterruptedException {
    assertThat(process.waitFor(ProcessTestBase.TIMEOUT.toSeconds(), TimeUnit.SECONDS))
        .as(() -> "exits in time; it said: " + err())
        .isTrue();
    reader.join();
    return process.exitValue();
  }

  void succeeds() throws InterruptedException {
    assertThat(exitStatus()).as(this::err).isZero();
  }

  /** Sends SIGTERM and waits. Unlike {@link Process#destroy}, it leaves the pipes open. */
  int terminate() throws InterruptedException {
    process.toHandle().destroy();
    return exitStatus();
  }

  /** Sends SIGKILL and waits. */
  void kill() throws InterruptedException {
    process.toHandle().destroyForcibly();
    exitStatus();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  List<Line> timedLines() {
    return List.copyOf(lines);
  }

  List<String> lines() {
    return timedLines().stream().map(Line::text).toList();
  }

  void awaitLines(int count) {
    ProcessTestBase.await().until(() -> lines.size() >= count);
  }

  String err() {
    try {
      return Files.readString(errors);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws InterruptedException {
    kill();
  }

  private void readOutput() {
    StringBuilder line = new StringBuilder();
    try (InputStream out = new BufferedInputStream(process.getInputStream())) {
      for (int next = out.read(); next >= 0; next = out.read()) {
        if (next == '\n') {
          lines.add(new Line(line.toString(), System.nanoTime()));
          line.setLength(0);
        } else {
          line.append((char) next);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
