package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.SendException.Reason;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SendingTest extends SocketTest {
  @OnBothTransports
  void aSendSucceedsOnlyOnceTheHandlerHasFinished(TransportKind transport) throws Exception {
    Node b = start(node("b", transport));
    Node a = start(node("a", transport), b);
    CompletableFuture<Message> arrived = new CompletableFuture<>();
    CountDownLatch finish = new CountDownLatch(1);
    b.subscribe(
        "slow",
        message -> {
          arrived.complete(message);
          finish.await();
        });
    b.subscribe("quick", message -> {});

    CompletableFuture<Void> send = a.send("b", "slow", bytes("hello"));
    Message message = arrived.get();
    succeeds(a.send("b", "quick", bytes("a later round trip")));

    assertThat(send).isNotDone();
    finish.countDown();
    succeeds(send);
    assertThat(text(message)).isEqualTo("hello");
    assertThat(message.sender()).isEqualTo("a");
    assertThat(message.channel()).isEqualTo("slow");
    assertThat(message.redelivered()).isFalse();
    assertThat(message.timeLeft()).isEmpty();
    assertThat(a.ledger().transport()).isEqualToIgnoringCase(transport.name());
  }

  @OnBothTransports
  void messagesOfEverySizeArriveWholeAndInOrderThroughFaults(TransportKind transport) {
    Faults faults = faults("loss=10%,duplicate=5%,corrupt=2%,reorder=2ms");
    Node b = start(node("b", transport).faults(faults));
    Node a = start(node("a", transport).faults(faults), b);
    List<byte[]> arrived = new Vector<>();
    b.subscribe("c", message -> arrived.add(message.payload()));
    Random random = new Random(SEED);
    List<byte[]> sent = new ArrayList<>();
    CompletableFuture<Void> last = null;

    for (int i = 0; i < 300; i++) {
      byte[] payload = new byte[i == 150 ? 300_000 : i % 10 == 0 ? 0 : random.nextInt(3000)];
      random.nextBytes(payload);
      sent.add(payload);
      last = a.send("b", "c", payload);
    }

    succeeds(last);
    assertThat(arrived).containsExactlyElementsOf(sent);
  }

  @OnBothTransports
  void theLargestMessagePassesAndOneByteMoreIsRefusedAtOnce(TransportKind transport) {
    Node b = start(node("b", transport));
    Node a = start(node("a", transport), b);
    AtomicInteger size = new AtomicInteger();
    b.subscribe("c", message -> size.set(message.payload().length));

    succeeds(a.send("b", "c", new byte[16 << 20]));
    CompletableFuture<Void> refused = a.send("b", "c", new byte[(16 << 20) + 1]);

    assertThat(size).hasValue(16 << 20);
    assertThat(refused).isDone();
    assertThat(failure(refused).reason()).isEqualTo(Reason.TOO_LARGE);
    assertThat(failure(refused)).hasMessageContaining("16777216");
  }

  @Test
  void thePayloadMayBeChangedOnceSendReturns() throws Exception {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").faults(Faults.NONE.withLoss(1)), b);
    byte[] payload = bytes("first");

    a.send("b", "c", payload);
    Arrays.fill(payload, (byte) 'x');
    a.setFaults(Faults.NONE);

    assertThat(text(b.messages().pull(PATIENCE).orElseThrow())).isEqualTo("first");
  }

  @Test
  void eachFailureNamesItsCauseAndWhetherTheMessageMayHaveArrived() throws Exception {
    Node b = start(Node.builder("b").maxMessageBytes(100));
    Node a = start(Node.builder("a").peer("absent", silentAddress()), b);
    b.subscribe(
        "c",
        message -> {
          throw new IOException("the disk is full");
        });
    SendOptions brief = SendOptions.DEFAULT.withDeadline(Duration.ofMillis(50));

    SendException rejected = failure(a.send("b", "c", bytes("x")));
    SendException tooLarge = failure(a.send("b", "c", new byte[101]));
    SendException unknown = failure(a.send("nobody", "c", bytes("x")));
    SendException expired = failure(a.send("absent", "c", bytes("x"), brief));
    CompletableFuture<Void> open = a.send("absent", "c", bytes("x"));
    a.removePeer("absent");

    assertThat(rejected).hasMessageContaining("the disk is full");
    assertThat(List.of(rejected, tooLarge, unknown, expired, failure(open)))
        .map(failure -> failure.reason() + " " + failure.mayHaveBeenDelivered())
        .containsExactly(
            "REJECTED true",
            "TOO_LARGE false",
            "UNKNOWN_PEER false",
            "EXPIRED false",
            "UNKNOWN_PEER false");
  }

  @Test
  void aMessageWorthLessThanItsCostIsGivenUp() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    b.subscribe("c", message -> {});
    succeeds(a.send("b", "c", bytes("x")));

    CompletableFuture<Void> send =
        a.send("b", "c", bytes("x"), SendOptions.DEFAULT.withWorth(0.001));

    assertThat(failure(send).reason()).isEqualTo(Reason.NOT_WORTH_IT);
  }

  @Test
  void callbacksRunInOrderOffTheIoThreadAndMayJoinAnotherSend() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<Integer> order = new Vector<>();
    Set<String> threads = ConcurrentHashMap.newKeySet();
    for (int i = 0; i < 50; i++) {
      int number = i;
      a.send("b", "c", bytes("x"))
          .thenRun(
              () -> {
                threads.add(Thread.currentThread().getName());
                a.send("b", "c", bytes("nested")).join();
                order.add(number);
              });
    }

    b.subscribe("c", message -> {});

    await().until(() -> order.size() == 50);
    assertThat(order).isEqualTo(upTo(50));
    assertThat(threads).allMatch(name -> name.startsWith("tactus-a-callback"));
  }

  @Test
  void manyThreadsShareAChannelAndEachKeepsItsOrder() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(1 << 16), b);
    List<Integer> arrived = numbersAt(b, "c");

    succeeds(
        CompletableFuture.allOf(
            IntStream.range(0, 4)
                .mapToObj(
                    thread ->
                        CompletableFuture.runAsync(
                            () -> {
                              IntStream.range(0, 1999)
                                  .forEach(i -> a.send("b", "c", numbered(4 * i + thread, 32)));
                              a.send("b", "c", numbered(4 * 1999 + thread, 32)).join();
                            },
                            task -> new Thread(task).start()))
                .toArray(CompletableFuture<?>[]::new)));

    assertThat(arrived).hasSize(8000);
    upTo(4)
        .forEach(
            thread ->
                assertThat(arrived.stream().filter(n -> n % 4 == thread).toList())
                    .hasSize(2000)
                    .isSorted());
  }

  @ParameterizedTest
  @EnumSource(Strategy.class)
  void everyStrategyDeliversThroughLoss(Strategy strategy) {
    Node b = start(Node.builder("b").strategy(strategy).faults(faults("loss=10%")));
    Node a =
        start(
            Node.builder("a")
                .strategy(strategy)
                .heartbeat(Duration.ofMillis(5))
                .faults(faults("loss=10%")),
            b);
    List<Integer> arrived = numbersAt(b, "c");

    sendNumbers(a, "b", "c", 100, 200);

    assertThat(arrived).isEqualTo(upTo(100));
  }

  @Test
  void anUnorderedChannelLetsMessagesOvertakeALostOne() {
    Node b = start(Node.builder("b"));
    Node a =
        start(
            Node.builder("a")
                .channel("c", ChannelOptions.DEFAULT.unordered())
                .faults(faults("loss=20%,reorder=5ms,mtu=1200")),
            b);
    List<Integer> arrived = numbersAt(b, "c");

    sendNumbers(a, "b", "c", 200, 900);

    assertThat(arrived).containsExactlyInAnyOrderElementsOf(upTo(200)).isNotEqualTo(upTo(200));
  }

  @Test
  void aBadNameIsRefusedWithItsRule() {
    Node a = start(Node.builder("a"));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> a.send("b", "x/y", bytes("")))
        .withMessageContaining("channel name 'x/y'");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> a.bulk("", "c"))
        .withMessageContaining("use 1 to 128");
  }

  @Test
  void aDetectionTimeOfForeverLeavesThePeriodToThePrices() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").detectWithin(ChronoUnit.FOREVER.getDuration()), b);
    numbersAt(b, "c");

    sendNumbers(a, "b", "c", 5, 4);

    // The square-root rule gives 13 s, and so dear a false suspicion lengthens that.
    assertThat(a.ledger("b").orElseThrow().requestedHeartbeatMs())
        .isBetween(10_000.0, 86_400_000.0);
  }
}
