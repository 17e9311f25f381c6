package dev.tactus.bench.suites.calls;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.Reply;
import dev.tactus.SendOptions;
import dev.tactus.bench.load.ConnectionSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

/**
 * Three replicas in one JVM, each in a lane of its own.
 *
 * <p>Threads: their handlers count in atomics, and block on a latch while stalled.
 */
final class Replicas implements AutoCloseable {
  static final List<String> NAMES = List.of("r0", "r1", "r2");

  private final List<Node> nodes = new ArrayList<>();
  private final AtomicIntegerArray served = new AtomicIntegerArray(NAMES.size());
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile int stalled = -1;

  Replicas(TactusCalls system, List<ConnectionSpec> specs) {
    for (int i = 0; i < NAMES.size(); i++) {
      int number = i;
      Node node = system.node(NAMES.get(i), ConnectionSpec.text(specs.get(i).receiver())).start();
      node.messages()
          .concurrently(64)
          .respond(
              request -> {
                served.incrementAndGet(number);
                if (stalled == number) {
                  closed.await();
                }
                return Reply.of(request.payload());
              });
      nodes.add(node);
    }
  }

  /** Returns the one that has been asked most since the last call of this. */
  int takeBusiest() {
    int[] counts = IntStream.range(0, NAMES.size()).map(i -> served.getAndSet(i, 0)).toArray();
    return IntStream.range(0, counts.length)
        .boxed()
        .max(Comparator.comparingInt(i -> counts[i]))
        .orElseThrow();
  }

  /** Has a replica's handlers block from now on, while its node stays up. */
  void stall(int number) {
    stalled = number;
  }

  @Override
  public void close() {
    closed.countDown();
    nodes.forEach(Node::close);
  }

  /** Asks any of them. */
  static final class Client implements CallSystem.Client {
    private final Node node;
    private long calls;
    private long requestsBefore;

    Client(TactusCalls system, List<ConnectionSpec> specs) {
      NodeBuilder builder = system.node("client", "0.0.0.0:0");
      for (int i = 0; i < NAMES.size(); i++) {
        builder.peer(NAMES.get(i), ConnectionSpec.text(specs.get(i).receiver()));
      }
      node = builder.start();
    }

    @Override
    public CompletableFuture<byte[]> call(byte[] request) {
      calls++;
      return node.requestAny(NAMES, "echo", request, SendOptions.DEFAULT)
          .thenApply(Message::payload);
    }

    /** Returns the requests for each call since the last call of this, by the node's ledger. */
    double takeRequestsPerCall() {
      long requests =
          node.ledger().peers().values().stream()
              .mapToLong(
                  peer ->
                      peer.messagesConfirmed() + peer.messagesFailed() + peer.messagesUnconfirmed())
              .sum();
      double perCall = (double) (requests - requestsBefore) / (double) calls;
      requestsBefore = requests;
      calls = 0;
      return perCall;
    }

    @Override
    public void close() {
      node.close();
    }
  }
}
