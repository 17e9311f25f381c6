package dev.tactus.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.Node;
import dev.tactus.PeerLedger;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.faults.Faults;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Tests an application on a bad link. Faults act on what a node sends, and need no root. */
@Timeout(60)
class OrdersOnBadLinkTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);
  private static final Faults OUTAGE = Faults.NONE.withLoss(1);

  private final List<String> booked = new CopyOnWriteArrayList<>();
  private Node billing;
  private Node shop;

  @BeforeEach
  void start() {
    System.out.println("seed " + SEED);
    billing = Node.builder("billing").bind("127.0.0.1:0").start();
    billing.subscribe("orders", order -> booked.add(new String(order.payload(), UTF_8)));
    shop =
        Node.builder("shop")
            .peer("billing", "127.0.0.1:" + billing.address().getPort())
            .detectWithin(Duration.ofMillis(500))
            .start();
  }

  @AfterEach
  void stop() {
    shop.close();
    billing.close();
  }

  @Test
  void eachOrderIsBookedOnceAndInOrderOnABadLink() {
    Faults bad = Faults.parse("loss=30%,duplicate=10%,reorder=10%,delay=2ms");
    shop.setFaults(bad.withSeed(SEED));
    billing.setFaults(bad.withSeed(SEED + 1));

    List<String> orders = IntStream.range(0, 50).mapToObj(i -> "order " + i).toList();
    orders.forEach(order -> send(order, SendOptions.DEFAULT).join());

    assertThat(booked).isEqualTo(orders);
    assertThat(link().datagramsByPurpose().get("repeat") + link().repairBytesSent()).isPositive();
  }

  @Test
  void anOrderWaitsThroughAnOutage() {
    send("before", SendOptions.DEFAULT).join();
    shop.setFaults(OUTAGE);
    billing.setFaults(OUTAGE);

    CompletableFuture<Void> during = send("during", SendOptions.DEFAULT);
    await().until(() -> link().state() == PeerLedger.State.SUSPECTED);
    assertThat(during).isNotDone();

    shop.setFaults(Faults.NONE);
    billing.setFaults(Faults.NONE);
    during.join();
    assertThat(booked).containsExactly("before", "during");
  }

  @Test
  void anOrderWithADeadlineFailsAndHoldsUpNoOther() {
    shop.setFaults(OUTAGE);

    assertThat(send("urgent", SendOptions.DEFAULT.withDeadline(Duration.ofMillis(200))))
        .failsWithin(Duration.ofSeconds(30))
        .withThrowableThat()
        .havingCause()
        .isInstanceOfSatisfying(
            SendException.class,
            failure -> assertThat(failure.reason()).isEqualTo(SendException.Reason.EXPIRED));

    shop.setFaults(Faults.NONE);
    send("next", SendOptions.DEFAULT).join();
    assertThat(booked).containsExactly("next");
  }

  private CompletableFuture<Void> send(String order, SendOptions options) {
    return shop.send("billing", "orders", order.getBytes(UTF_8), options);
  }

  private PeerLedger link() {
    return shop.ledger("billing").orElseThrow();
  }
}
