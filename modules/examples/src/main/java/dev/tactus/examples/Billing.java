package dev.tactus.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.store.Store;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Writes one invoice for each of the {@link Shop}'s orders, and answers with a receipt. It has an
 * event loop and a meter registry of its own, and the node shares both.
 */
public final class Billing {
  private final Node node;
  private final Invoices invoices;
  private final Counter written;

  private Billing(Node node, Invoices invoices, Counter written) {
    this.node = node;
    this.invoices = invoices;
    this.written = written;
  }

  /** Runs until it is stopped. */
  public static void main(String[] args) throws IOException {
    if (args.length != 3) {
      System.err.println("usage: Billing FOLDER OWN-ADDRESS SHOP-ADDRESS");
      System.exit(2);
    }
    Path folder = Files.createDirectories(Path.of(args[0]));
    Invoices invoices = new Invoices(folder.resolve("invoices"));
    EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    try {
      Node node =
          Node.builder("billing")
              .bind(args[1])
              .peer("shop", args[2])
              .store(Store.at(folder.resolve("messages")))
              .eventLoopGroup(loop)
              .meterRegistry(meters)
              .start();
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(node, loop)));
      System.out.println("meters are on TCP port " + MetricsServer.open(loop, meters));
      node.subscribe("orders", new Billing(node, invoices, meters.counter("invoices"))::bill);
    } catch (RuntimeException cannotStart) {
      loop.shutdownGracefully();
      throw cannotStart;
    }
  }

  /** The node drains on the loop, so it closes first. It leaves the loop to its owner. */
  private static void stop(Node node, EventLoopGroup loop) {
    node.close();
    loop.shutdownGracefully();
  }

  /** Handlers run off the loop, so this may block. If it crashes, the order comes again. */
  private void bill(Message message) throws IOException {
    String order = new String(message.payload(), UTF_8);
    if (invoices.write(message.id(), order)) {
      written.increment();
    }
    byte[] receipt = ("billed: " + order).getBytes(UTF_8);
    node.send(message.sender(), "receipts", receipt, SendOptions.DEFAULT.untilStored()).join();
  }
}
