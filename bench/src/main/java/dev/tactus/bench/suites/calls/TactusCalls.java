package dev.tactus.bench.suites.calls;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.Reply;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.systems.Systems;
import dev.tactus.model.Prices;
import java.util.concurrent.CompletableFuture;

/** Calls between two nodes with a key, and the responder on the I/O thread. */
record TactusCalls(String prices) implements CallSystem {
  @Override
  public AutoCloseable serve(ConnectionSpec spec) {
    Node node = node("server", ConnectionSpec.text(spec.receiver())).start();
    node.messages().onIoThread().respond(request -> Reply.of(request.payload()));
    return node;
  }

  @Override
  public Client connect(ConnectionSpec spec) {
    Node node =
        node("client", ConnectionSpec.text(spec.sender()))
            .peer("server", ConnectionSpec.text(spec.receiver()))
            .start();
    return new Client() {
      @Override
      public CompletableFuture<byte[]> call(byte[] request) {
        return node.request("server", "echo", request).thenApply(Message::payload);
      }

      @Override
      public void close() {
        node.close();
      }
    };
  }

  NodeBuilder node(String name, String address) {
    return Systems.tactus("tactus-keyed").node(name, address).prices(Prices.preset(prices));
  }
}
