package dev.tactus.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.store.Store;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;

/** Takes an order from each line of its input, whether or not {@link Billing} is running. */
public final class Shop {
  private Shop() {}

  /** Runs until it is stopped. */
  public static void main(String[] args) throws IOException {
    if (args.length != 3) {
      System.err.println("usage: Shop FOLDER OWN-ADDRESS BILLING-ADDRESS");
      System.exit(2);
    }
    Node node =
        Node.builder("shop")
            .bind(args[1])
            .peer("billing", args[2])
            .store(Store.at(Path.of(args[0])))
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(node::close));
    node.subscribe("receipts", receipt -> System.out.println(new String(receipt.payload(), UTF_8)));

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String order = input.readLine(); order != null; order = input.readLine()) {
      // Once this returns, the order is on our disk, and reaches billing whichever of us crashes.
      node.send("billing", "orders", order.getBytes(UTF_8), SendOptions.DEFAULT.untilStored())
          .join();
      System.out.println("accepted: " + order);
    }
  }
}
