package dev.tactus.bench.sidecar;

import dev.tactus.bench.Rig;
import dev.tactus.bench.load.Clock;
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
final class Daemon implements AutoCloseable {
  /** Time enough for the launcher to build first. */
  private static final double START_SECONDS = 180;

  private final Process process;
  private final Path log;

  private Daemon(ProcessBuilder command, Path log) throws IOException {
    this.log = log;
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  static Daemon sidecar(Rig rig, String log, List<String> enter, String heap, List<String> flags)
      throws IOException {
    List<String> words = new ArrayList<>(enter);
    words.addAll(List.of(rig.root().resolve("tactus").toString(), "sidecar"));
    words.addAll(flags);
    ProcessBuilder command = new ProcessBuilder(words);
    command.environment().put("JAVA_OPTS", heap + " -XX:+ExitOnOutOfMemoryError");
    return rig.own(new Daemon(command, rig.log(log))).after("is ready");
  }

  static Daemon mosquitto(Rig rig, String log, List<String> enter, String config)
      throws IOException {
    Path file = Files.writeString(rig.scratch().resolve(log + ".conf"), config);
    List<String> words = new ArrayList<>(enter);
    words.addAll(List.of("mosquitto", "-c", file.toString()));
    return rig.own(new Daemon(new ProcessBuilder(words), rig.log(log))).after("running");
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
  Daemon after(String words) throws IOException {
    Clock.await(START_SECONDS, () -> !process.isAlive() || logged().contains(words));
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
