package dev.tactus.bench.systems;

import dev.tactus.Node;
import dev.tactus.bench.load.ConnectionSpec;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Many nodes on one thread, each with its own socket, that echo the messages of an {@link IdleHub}.
 */
public final class IdlePeers implements AutoCloseable {
  // On NIO a node reserves a smaller receive buffer, so a thousand start sooner.
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final List<Node> nodes = new ArrayList<>();

  public IdlePeers(TactusTransport system, int size) {
    for (int i = 0; i < size; i++) {
      Node node = system.node(name(i), "127.0.0.1:0").eventLoopGroup(group).start();
      node.messages()
          .onIoThread()
          .subscribe(message -> node.send(message.sender(), message.channel(), message.payload()));
      nodes.add(node);
    }
  }

  static String name(int index) {
    return "peer-" + index;
  }

  public String[] addresses() {
    return nodes.stream().map(node -> ConnectionSpec.text(node.address())).toArray(String[]::new);
  }

  @Override
  public void close() {
    nodes.forEach(Node::close);
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2000);
  }
}
