package dev.tactus.bench.suites.sidecar;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.load.BenchTime;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A sidecar or a broker, in a process of its own. */
final class ServerProcess implements AutoCloseable {
  /** Time enough for the launcher to build first. */
  private static final double START_SECONDS = 180;

  private final Process process;
  private final Path log;

  private ServerProcess(ProcessBuilder command, Path log) throws IOException {
    this.log = log;
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  static ServerProcess sidecar(
      Harness harness, String log, List<String> commandPrefix, String heap, List<String> flags)
      throws IOException {
    List<String> words = new ArrayList<>(commandPrefix);
    words.addAll(List.of(harness.root().resolve("tactus").toString(), "sidecar"));
    words.addAll(flags);
    ProcessBuilder command = new ProcessBuilder(words);
    command.environment().put("JAVA_OPTS", heap + " -XX:+ExitOnOutOfMemoryError");
    return harness.register(new ServerProcess(command, harness.log(log))).awaitLog("is ready");
  }

  static ServerProcess mosquitto(
      Harness harness, String log, List<String> commandPrefix, String config) throws IOException {
    Path file = Files.writeString(harness.scratch().resolve(log + ".conf"), config);
    List<String> words = new ArrayList<>(commandPrefix);
    words.addAll(List.of("mosquitto", "-c", file.toString()));
    return harness
        .register(new ServerProcess(new ProcessBuilder(words), harness.log(log)))
        .awaitLog("running");
  }

  static int freeTcpPort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  static int freeUdpPort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  long pid() {
    return process.pid();
  }

  /** Waits until the log holds these words. */
  ServerProcess awaitLog(String words) throws IOException {
    BenchTime.await(START_SECONDS, () -> !process.isAlive() || logged().contains(words));
    if (!logged().contains(words)) {
      throw new IOException("a process never said '" + words + "'; see " + log);
    }
    return this;
  }

  private String logged() {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
