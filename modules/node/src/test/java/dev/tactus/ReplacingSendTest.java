package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ReplacingSendTest {
  private static final SendOptions GPS = SendOptions.DEFAULT.replacing("gps");

  @Test
  @Timeout(60)
  void aBusyHandlerGetsOnlyTheNewestNext() throws InterruptedException {
    try (Node hub = Node.builder("hub").start();
        Node car =
            Node.builder("car").peer("hub", "127.0.0.1:" + hub.address().getPort()).start()) {
      BlockingQueue<Byte> seen = new LinkedBlockingQueue<>();
      CountDownLatch busy = new CountDownLatch(1);
      hub.subscribe(
          "position",
          message -> {
            seen.add(message.payload()[0]);
            busy.await();
          });
      List<CompletableFuture<Void>> sends = new ArrayList<>();
      for (byte i = 0; i < 4; i++) {
        sends.add(car.send("hub", "position", new byte[] {i}, GPS));
        long sent = i + 1;
        await()
            .pollInterval(Duration.ofMillis(5))
            .until(
                () ->
                    !seen.isEmpty() && hub.ledger("car").orElseThrow().messagesDelivered() == sent);
      }
      busy.countDown();
      sends.get(3).join();

      assertThat(seen).containsExactly((byte) 0, (byte) 3);
      assertThatThrownBy(sends.get(2)::join)
          .cause()
          .extracting("reason")
          .isEqualTo(SendException.Reason.REPLACED);
    }
  }

  @Test
  void aKeyIsCheckedAndCountsInEquality() {
    assertThatThrownBy(() -> GPS.replacing("")).hasMessageContaining("use 1 to 256");
    assertThatThrownBy(() -> GPS.replacing("é".repeat(129))).hasMessageContaining("258 bytes");
    assertThatThrownBy(() -> GPS.replacing("\ud800")).hasMessageContaining("surrogate");
    assertThat(GPS.withWorth(1).untilStored().withDeadline(Duration.ofDays(1)).replacementKey())
        .contains("gps");
    assertThat(GPS).isNotEqualTo(SendOptions.DEFAULT).isEqualTo(GPS.replacing("gps"));
  }
}
