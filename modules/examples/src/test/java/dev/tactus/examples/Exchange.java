package dev.tactus.examples;

import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.store.Store;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/**
 * What {@code .ci/versions/check} runs on other versions of the libraries. It sends a megabyte on
 * each kind of event loop, with meters, and with a store in the given folder.
 */
@SuppressWarnings("deprecation") // Only these event loop groups are in both Netty 4.1 and 4.2.
public final class Exchange {
  private Exchange() {}

  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    exchange(folder, "epoll", builder -> builder);
    exchange(folder, "nio", NodeBuilder::forceNio);
    EventLoopGroup epoll = new EpollEventLoopGroup(1);
    EventLoopGroup nio = new NioEventLoopGroup(1);
    try {
      exchange(folder, "epoll", builder -> builder.eventLoopGroup(epoll));
      exchange(folder, "nio", builder -> builder.eventLoopGroup(nio));
    } finally {
      epoll.shutdownGracefully(0, 1, TimeUnit.SECONDS);
      nio.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
  }

  private static void exchange(Path folder, String transport, UnaryOperator<NodeBuilder> loop)
      throws Exception {
    ClusterKey key = ClusterKey.generate();
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    byte[] payload = new byte[1 << 20];
    new Random(1).nextBytes(payload);
    NodeBuilder sender = loop.apply(Node.builder("a")).key(key).bind("127.0.0.1:0");
    sender.meterRegistry(meters).store(Store.at(Files.createTempDirectory(folder, "store")));
    try (Node b = loop.apply(Node.builder("b")).key(key).bind("127.0.0.1:0").start();
        Node a = sender.peer("b", "127.0.0.1:" + b.address().getPort()).start()) {
      b.subscribe("c", message -> require(Arrays.equals(message.payload(), payload), "payload"));
      a.send("b", "c", payload).get(30, TimeUnit.SECONDS);
      require(a.ledger().transport().equals(transport), "transport");
      require(meters.get("tactus.messages.confirmed").functionCounter().count() == 1, "meter");
    }
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new AssertionError("wrong " + what);
    }
  }
}
