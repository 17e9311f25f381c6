package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class BulkSendingTest extends SocketTest {
  @OnBothTransports
  void aFloodOfMixedSizesArrivesIntactThoughItsChunksAreReused(Transport transport) {
    Node b = start(node("b", transport));
    Node a = start(node("a", transport).maxPeerBytes(8 << 20), b);
    Random expected = new Random(SEED);
    AtomicInteger intact = new AtomicInteger();
    b.subscribe(
        "c", message -> intact.addAndGet(Arrays.equals(message.payload(), next(expected)) ? 1 : 0));
    BulkSender sender = a.bulk("b", "c");
    Random random = new Random(SEED);

    for (int i = 0; i < 100_000; i++) {
      sender.send(next(random));
    }

    succeeds(sender.flush());
    assertThat(intact).hasValue(100_000);
    assertThat(List.of(sender.sent(), sender.confirmed(), sender.failed()))
        .containsExactly(100_000L, 100_000L, 0L);
  }

  @Test
  void theLastMessagesLeaveWithoutAFlushHoweverMuchIsUnconfirmed() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    AtomicInteger arrived = new AtomicInteger();
    b.messages().subscribeConfirmingLater(message -> arrived.incrementAndGet());
    BulkSender sender = a.bulk("b", "c");

    for (int total : new int[] {1, 2, 1500, 1501, 1502}) {
      while (sender.sent() < total) {
        sender.send(new byte[1000]);
      }
      await().until(() -> arrived.get() == total);
    }
  }

  @Test
  void failuresAreReportedByIndexAndFailOnlyTheirOwnFlush() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    b.subscribe(
        "c",
        message -> {
          if (number(message) % 4 == 3) {
            throw new IllegalStateException("no " + number(message));
          }
        });
    List<Long> failed = new Vector<>();
    BulkSender sender = a.bulk("b", "c").onFailure((first, count, why) -> failed.add(first));

    upTo(8).forEach(i -> sender.send(numbered(i, 4)));
    CompletableFuture<Void> first = sender.flush();
    sender.send(numbered(8, 4));
    CompletableFuture<Void> second = sender.flush();

    assertThat(failure(first)).hasMessageContaining("no 3");
    succeeds(second);
    await().untilAsserted(() -> assertThat(failed).containsExactly(3L, 7L));
    assertThat(List.of(sender.confirmed(), sender.failed())).containsExactly(7L, 2L);
    succeeds(sender.flush());
  }

  @Test
  void aRefusedMessageGetsNoIndex() {
    Node a = start(Node.builder("a").maxMessageBytes(10));
    BulkSender sender = a.bulk("b", "c");
    sender.send(new byte[10]);

    assertThatThrownBy(() -> sender.send(new byte[11])).isInstanceOf(SendException.class);
    assertThatThrownBy(() -> sender.send(new byte[5], 3, 3))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThat(sender.sent()).isOne();
  }

  @Test
  void theSendingThreadAllocatesLessThanOneObjectForEachMessage() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(16 << 20), b);
    b.subscribe("c", message -> {});
    BulkSender sender = a.bulk("b", "c");
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    byte[] payload = new byte[64];
    int count = 500_000;
    long before = threads.getCurrentThreadAllocatedBytes();

    for (int i = 0; i < count; i++) {
      sender.send(payload);
    }

    assertThat((threads.getCurrentThreadAllocatedBytes() - before) / count).isLessThan(16);
    succeeds(sender.flush());
  }

  private static byte[] next(Random random) {
    byte[] payload =
        new byte[random.nextInt(2000) == 0 ? random.nextInt(90_000) : random.nextInt(200)];
    Arrays.fill(payload, (byte) random.nextInt());
    return payload;
  }
}
