package dev.tactus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.tactus.faults.Faults;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.ExtendWith;

/** Starts nodes on loopback, and closes them after each test. */
@ExtendWith(LogGuard.class)
abstract class SocketTest {
  static final long SEED = Long.getLong("tactus.seed", 1);
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Deque<AutoCloseable> open = new ConcurrentLinkedDeque<>();

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + SEED + " (set another with -Dtactus.seed=N)");
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
  }

  static NodeBuilder node(String name, TransportKind transport) {
    transport.require();
    return transport == TransportKind.NIO ? Node.builder(name).forceNio() : Node.builder(name);
  }

  Node start(NodeBuilder builder) {
    Node node = builder.start();
    open.push(() -> node.close(Duration.ZERO));
    return node;
  }

  /** Starts a node that lists the peer. */
  Node start(NodeBuilder builder, Node peer) {
    return start(builder.peer(peer.name(), addressOf(peer)));
  }

  <T extends AutoCloseable> T closing(T resource) {
    open.push(resource);
    return resource;
  }

  /** Returns the address of a socket of ours that never answers. */
  String silentAddress() throws IOException {
    DatagramSocket socket = closing(new DatagramSocket(new InetSocketAddress("127.0.0.1", 0)));
    return "127.0.0.1:" + socket.getLocalPort();
  }

  static String addressOf(Node node) {
    return NetUtil.toSocketAddressString(node.address());
  }

  static Faults faults(String list) {
    return Faults.parse(list).withSeed(SEED);
  }

  static ConditionFactory await() {
    return Awaitility.await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5));
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static String text(Message message) {
    return new String(message.payload(), UTF_8);
  }

  static byte[] numbered(int number, int size) {
    return ByteBuffer.allocate(size).putInt(number).array();
  }

  static int number(Message message) {
    return ByteBuffer.wrap(message.payload()).getInt();
  }

  static List<Integer> upTo(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  /** Subscribes, and returns the growing list of the numbers that arrive. */
  static List<Integer> numbersAt(Node node, String channel) {
    List<Integer> numbers = new Vector<>();
    node.subscribe(channel, message -> numbers.add(number(message)));
    return numbers;
  }

  static void succeeds(CompletableFuture<?> send) {
    assertThat(send).succeedsWithin(PATIENCE);
  }

  static SendException failure(CompletableFuture<?> send) {
    ExecutionException thrown =
        catchThrowableOfType(
            ExecutionException.class, () -> send.get(PATIENCE.toSeconds(), TimeUnit.SECONDS));
    assertThat(thrown).as("the send's failure").hasCauseInstanceOf(SendException.class);
    return (SendException) thrown.getCause();
  }

  /** Sends numbered messages in bulk, and waits until all are confirmed. */
  static void sendNumbers(Node from, String peer, String channel, int count, int size) {
    BulkSender sender = from.bulk(peer, channel);
    for (int i = 0; i < count; i++) {
      sender.send(numbered(i, size));
    }
    succeeds(sender.flush());
  }
}
