package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.tactus.BulkSender;
import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A sender "a" and a receiver "b", each of which can start again in its folder and on its port. */
abstract class StoreFixture {
  static final SendOptions STORED = SendOptions.DEFAULT.untilStored();
  static final Duration PATIENCE = Duration.ofSeconds(60);

  @TempDir Path temp;
  final BlockingQueue<Message> received = new LinkedBlockingQueue<>();
  final String addressOfB = "127.0.0.1:" + freePort();
  private final List<Node> nodes = new ArrayList<>();

  @AfterEach
  void closeNodes() {
    nodes.forEach(node -> node.close(Duration.ZERO));
  }

  static int freePort() {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Store store(String name) {
    return Store.at(temp.resolve(name));
  }

  NodeBuilder a() {
    return Node.builder("a").peer("b", addressOfB).drainTimeout(PATIENCE);
  }

  NodeBuilder b() {
    return Node.builder("b").bind(addressOfB);
  }

  Node start(NodeBuilder builder) {
    Node node = builder.start();
    nodes.add(node);
    return node;
  }

  Node listen(NodeBuilder builder) {
    Node node = start(builder);
    node.messages().subscribe(received::add);
    return node;
  }

  /** Stores the texts "0", "1" and so on, each padded to this size. */
  static void storeNumbers(Node node, int from, int to, int size) {
    BulkSender bulk = node.bulk("b", "c", STORED);
    IntStream.range(from, to).forEach(i -> bulk.send(bytes(String.format("%-" + size + "d", i))));
    get(bulk.flush());
  }

  static List<String> numbers(int from, int to) {
    return IntStream.range(from, to).mapToObj(String::valueOf).toList();
  }

  List<Message> take(int count) {
    until(() -> received.size() >= count);
    List<Message> taken = new ArrayList<>();
    received.drainTo(taken, count);
    return taken;
  }

  List<String> takeTexts(int count) {
    return take(count).stream().map(StoreFixture::text).toList();
  }

  static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  static String text(Message message) {
    return new String(message.payload(), StandardCharsets.UTF_8).strip();
  }

  static String epoch(Message message) {
    return message.id().split("\\.")[1];
  }

  static long backlog(Store store) {
    return store.status().backlogs().stream().mapToLong(Backlog::messages).sum();
  }

  static <T> T get(CompletableFuture<T> future) {
    return future.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
  }

  static SendException failure(CompletableFuture<?> send) {
    Throwable thrown = catchThrowable(() -> get(send));
    assertThat(thrown).hasCauseInstanceOf(SendException.class);
    return (SendException) thrown.getCause();
  }

  static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(5)).atMost(PATIENCE).until(condition);
  }

  static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> files = Files.list(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
  }

  void sql(String folder, String statement) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection(
                "jdbc:sqlite:" + temp.resolve(folder).resolve("messages.db"));
        Statement each = connection.createStatement()) {
      each.executeUpdate(statement);
    }
  }
}
