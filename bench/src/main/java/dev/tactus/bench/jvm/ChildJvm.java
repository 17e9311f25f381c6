package dev.tactus.bench.jvm;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A child JVM that runs {@link WorkerMain}. It ends when this one does, however that happens.
 *
 * <p>Threads: one thread makes calls, one at a time. A timer kills the process if a call takes too
 * long, and the harness's shutdown hook may close it.
 */
public final class ChildJvm implements AutoCloseable {
  private static final int CALL_LIMIT_SECONDS = 60;

  private final Process process;
  private final Path log;
  private final ServerSocketChannel server;
  private @Nullable Connection connection;

  private record Connection(SocketChannel socket, ObjectOutputStream out, ObjectInputStream in) {}

  /**
   * Starts the JVM, and does not wait for it.
   *
   * @param java the command, up to the main class
   * @param log where its output goes
   * @param scratch a private folder
   */
  public ChildJvm(List<String> java, Path log, Path scratch) throws IOException {
    this.log = log;
    Path path = Files.createTempDirectory(scratch, "jvm").resolve("calls");
    List<String> command = new ArrayList<>(java);
    command.addAll(List.of(WorkerMain.class.getName(), path.toString()));
    server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    server.bind(UnixDomainSocketAddress.of(path));
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start();
    process.onExit().thenRun(this::stopListening);
  }

  private void stopListening() {
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Connection connection() throws IOException {
    if (connection == null) {
      SocketChannel socket = server.accept();
      ObjectOutputStream out =
          new ObjectOutputStream(new BufferedOutputStream(Channels.newOutputStream(socket)));
      out.flush();
      connection =
          new Connection(
              socket,
              out,
              new ObjectInputStream(new BufferedInputStream(Channels.newInputStream(socket))));
    }
    return connection;
  }

  /** Makes an object in this JVM. */
  public <T extends AutoCloseable> RemoteObject<T> open(RemoteObject.Factory<T> maker)
      throws IOException {
    return new RemoteObject<>(this, maker);
  }

  /** Returns how long its compilers have worked. */
  public long compilingMs() throws IOException {
    return call(worker -> ManagementFactory.getCompilationMXBean().getTotalCompilationTime());
  }

  /** Returns the processor time of all living threads, to the nanosecond. */
  public long cpuNs() throws IOException {
    long total = 0;
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
      for (Path thread : threads.toList()) {
        total += cpuNs(thread);
      }
    }
    return total;
  }

  private static long cpuNs(Path thread) throws IOException {
    try {
      String times = Files.readString(thread.resolve("schedstat"));
      return Long.parseLong(times.substring(0, times.indexOf(' ')));
    } catch (NoSuchFileException ended) {
      return 0;
    }
  }

  @SuppressWarnings("unchecked") // The worker answers with what the call returned.
  <R> R call(RemoteCall<WorkerMain, R> call) throws IOException {
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    answered
        .orTimeout(CALL_LIMIT_SECONDS, TimeUnit.SECONDS)
        .exceptionally(late -> process.toHandle().destroyForcibly());
    Object answer;
    try {
      Connection open = connection();
      open.out().writeObject(call);
      open.out().reset();
      open.out().flush();
      answer = open.in().readObject();
    } catch (IOException | ClassNotFoundException e) {
      String cause = answered.isDone() ? "no answer in " + CALL_LIMIT_SECONDS + " s" : e.toString();
      throw new IOException("a call to a JVM failed (" + cause + "); see " + log, e);
    } finally {
      answered.complete(true);
    }
    if (answer instanceof WorkerMain.Thrown thrown) {
      throw new IOException(thrown.cause() + "; see " + log);
    }
    return (R) answer;
  }

  @Override
  public void close() throws IOException {
    try {
      process.getOutputStream().close();
      if (!process.waitFor(5, TimeUnit.SECONDS)) {
        process.destroyForcibly();
      }
      if (connection != null) {
        connection.socket().close();
      }
    } catch (InterruptedException e) {
      process.destroyForcibly();
      Thread.currentThread().interrupt();
    }
  }
}
