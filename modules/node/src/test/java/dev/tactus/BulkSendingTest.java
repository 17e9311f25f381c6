package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkSendingTest extends SocketTest {
  @OnBothTransports
  void aFloodOfMixedSizesArrivesIntactThoughItsChunksAreReused(TransportKind transport) {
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
  void threadsThatShareASenderEachKeepTheirOrder() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(4 << 20), b);
    AtomicIntegerArray inOrder = new AtomicIntegerArray(4);
    b.subscribe(
        "c",
        message -> {
          ByteBuffer bytes = message.buffer();
          int number = bytes.getInt(4);
          inOrder.compareAndSet(bytes.getInt(0), number, number + 1);
        });
    BulkSender sender = a.bulk("b", "c");

    List<CompletableFuture<Void>> threads = new ArrayList<>();
    for (int thread = 0; thread < inOrder.length(); thread++) {
      ByteBuffer payload = ByteBuffer.allocate(8 + 30 * thread).putInt(0, thread);
      Runnable flood = () -> upTo(50_000).forEach(i -> sender.send(payload.putInt(4, i).array()));
      threads.add(CompletableFuture.runAsync(flood, task -> new Thread(task).start()));
    }

    threads.forEach(SocketTest::succeeds);
    succeeds(sender.flush());
    assertThat(inOrder).hasArray(new int[] {50_000, 50_000, 50_000, 50_000});
    assertThat(sender.confirmed()).isEqualTo(200_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1 << 19, 16 << 20})
  void aBurstKeepsItsPlaceAmongTheSendersMessagesAndGivesItsRoomBack(int roomBytes) {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(roomBytes), b);
    Random expected = new Random(SEED);
    AtomicInteger intact = new AtomicInteger();
    b.subscribe(
        "c", message -> intact.addAndGet(Arrays.equals(message.payload(), next(expected)) ? 1 : 0));
    BulkSender sender = a.bulk("b", "c");
    Random random = new Random(SEED);

    for (int length : new int[] {0, 1, 2, 40_000}) {
      sender.send(next(random));
      try (BulkSender.Burst burst = sender.burst()) {
        upTo(length).forEach(i -> burst.send(next(random)));
      }
    }

    await().until(() -> sender.confirmed() == 40_007);
    assertThat(intact).hasValue(40_007);
    // Only an empty lane takes a message beyond its share.
    succeeds(a.send("b", "c", new byte[roomBytes * 5 / 8]));
  }

  @Test
  void theTimeInABurstDoesNotUseUpADeadline() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    b.subscribe("c", message -> {});
    succeeds(a.send("b", "c", new byte[1]));
    Duration deadline = Duration.ofSeconds(1);
    BulkSender sender = a.bulk("b", "c", SendOptions.DEFAULT.withDeadline(deadline));

    try (BulkSender.Burst burst = sender.burst()) {
      burst.send(new byte[1]);
      assertThat(
              failure(
                  a.send("b", "unheard", new byte[1], SendOptions.DEFAULT.withDeadline(deadline))))
          .hasMessageContaining("deadline");
    }

    succeeds(sender.flush());
  }

  @Test
  void aFlushEndsAfterTheListenerHasHeardAndTheListenerMayFlushToo() {
    Node a = start(Node.builder("a"));
    AtomicInteger heard = new AtomicInteger();
    BulkSender sender = a.bulk("nobody", "c");
    sender.onFailure(
        (first, count, why) -> {
          sender.flush().handle((done, failed) -> true).join();
          heard.addAndGet(count);
        });

    for (int i = 1; i <= 200; i++) {
      sender.send(new byte[1]);
      sender.flush().handle((done, failed) -> true).join();
      assertThat(heard).hasValue(i);
    }
  }

  @Test
  void aBurstThatRefusesAMessageStillSendsTheOthers() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxMessageBytes(10), b);
    b.subscribe("c", message -> {});
    BulkSender sender = a.bulk("b", "c");
    BulkSender.Burst burst = sender.burst();

    upTo(5).forEach(i -> burst.send(new byte[10]));
    assertThatThrownBy(() -> burst.send(new byte[11])).isInstanceOf(SendException.class);
    burst.close();
    burst.close();

    assertThatThrownBy(() -> burst.send(new byte[1])).hasMessage("the burst is closed");
    succeeds(sender.flush());
    assertThat(sender.confirmed()).isEqualTo(5);
  }

  @Test
  void aFloodOnManyChannelsEndsWithoutAFlush() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(8 << 20), b);
    b.messages().onIoThread().subscribe(message -> {});
    List<BulkSender> senders = upTo(300).stream().map(i -> a.bulk("b", "c" + i)).toList();

    for (int i = 0; i < 300_000; i++) {
      senders.get(i % senders.size()).send(new byte[64]);
    }

    await().until(() -> senders.stream().allMatch(sender -> sender.confirmed() == 1000));
  }

  @Test
  void aViewShowsOneMessageOfABatchAndAPayloadIsTheHandlersOwn() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<Message> kept = new Vector<>();
    b.subscribe("c", kept::add);
    BulkSender sender = a.bulk("b", "c");

    upTo(200).forEach(i -> sender.send(numbered(i, 4 + i)));
    succeeds(sender.flush());

    for (int i = 0; i < 200; i++) {
      Message message = kept.get(i);
      assertThat(message.buffer()).isEqualTo(ByteBuffer.wrap(numbered(i, 4 + i)));
      assertThat(message.buffer().capacity()).isEqualTo(4 + i);
      assertThat(message.buffer().isReadOnly()).isTrue();
      assertThat(message.payload()).isEqualTo(numbered(i, 4 + i)).isSameAs(message.payload());
      Arrays.fill(message.payload(), (byte) -1);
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
