package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.SendException.Reason;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BackPressureTest extends SocketTest {
  private static final int LIMIT = 1 << 20;

  @OnBothTransports
  void aFloodTowardAnAbsentPeerIsPushedBackAndOthersAreStillServed(TransportKind transport)
      throws IOException {
    Node b = start(node("b", transport));
    Node a =
        start(
            node("a", transport)
                .maxNodeBytes(LIMIT)
                .roomTimeout(Duration.ofMillis(20))
                .peer("absent", silentAddress()),
            b);
    List<Integer> arrived = numbersAt(b, "c");

    long accepted = IntStream.range(0, 20).map(i -> fill(a, "absent", "c" + i, 1000)).sum();
    SendException refusal = failure(a.send("absent", "c0", new byte[1000]));
    sendNumbers(a, "b", "c", 100, 1000);

    assertThat(accepted * (1000 + 128)).isBetween(LIMIT / 4L, LIMIT / 2L);
    assertThat(refusal.reason()).isEqualTo(Reason.FULL);
    assertThat(refusal.mayHaveBeenDelivered()).isFalse();
    assertThat(arrived).isEqualTo(upTo(100));
  }

  @Test
  void aCallbackThatBlocksPushesBackInTheEnd() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(1 << 20).roomTimeout(Duration.ofSeconds(1)), b);
    CompletableFuture<Void> gate = new CompletableFuture<>();
    a.send("b", "c", new byte[0]).thenRun(gate::join);
    b.subscribe("c", message -> {});

    CompletableFuture<Void> last = a.send("b", "c", new byte[0]);
    for (int i = 0; i < 20_000 && !last.isCompletedExceptionally(); i++) {
      last = a.send("b", "c", new byte[0]);
    }

    assertThat(last).isCompletedExceptionally();
    gate.complete(null);
    succeeds(a.whenRoom("b", "c", 0));
  }

  @Test
  void aCallbackDoesNotWaitForTheRoomThatItsOwnLagWithholds() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(LIMIT).roomTimeout(Duration.ofSeconds(1)), b);
    CompletableFuture<Void> gate = new CompletableFuture<>();
    CompletableFuture<Void> nested =
        a.send("b", "c", new byte[0])
            .thenRun(
                () -> {
                  gate.join();
                  a.send("b", "c", new byte[1000]).join();
                });
    b.subscribe("c", message -> {});
    await().until(() -> IntStream.range(0, 1000).anyMatch(i -> isRefused(a)));
    CompletableFuture<Void> waitingAhead = a.whenRoom("b", "c", 0);

    gate.complete(null);

    succeeds(nested);
    succeeds(waitingAhead);
  }

  private static boolean isRefused(Node node) {
    return node.send("b", "c", new byte[0]).isCompletedExceptionally();
  }

  @Test
  void aStuckChannelLeavesRoomForALargeMessageOnAnother() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxNodeBytes(LIMIT), b);
    numbersAt(b, "c");
    fill(a, "b", "stuck", 1000);

    succeeds(a.trySend("b", "c", new byte[LIMIT / 2]));
  }

  @Test
  void emptyMessagesAreBoundedToo() throws IOException {
    Node a = start(Node.builder("a").maxPeerBytes(LIMIT).peer("absent", silentAddress()));

    assertThat(fill(a, "absent", "c", 0)).isEqualTo(LIMIT / 2 / 128);
    assertThat(a.bulk("absent", "c").trySend(new byte[0], 0, 0)).isFalse();
  }

  @Test
  void aChannelWithNoSubscriberHoldsItsMessagesAndBlocksNoOther() {
    Node b = start(Node.builder("b").maxPeerBytes(LIMIT));
    Node a = start(Node.builder("a").maxPeerBytes(LIMIT), b);
    int held = fill(a, "b", "stuck", 1000);
    CompletableFuture<Void> room = a.whenRoom("b", "stuck", 1000);
    List<Integer> free = numbersAt(b, "free");

    sendNumbers(a, "b", "free", 3000, 1000);

    assertThat(free).hasSize(3000);
    assertThat(room).isNotDone();
    List<Integer> late = numbersAt(b, "stuck");
    succeeds(room);
    await().until(() -> late.size() == held);
  }

  @Test
  void aCancelledWaitForRoomHoldsUpNoLaterSend() throws IOException {
    Node a = start(Node.builder("a").maxPeerBytes(LIMIT).peer("absent", silentAddress()));
    a.send("absent", "c", new byte[1]);

    CompletableFuture<Void> room = a.whenRoom("absent", "c", LIMIT / 2);
    assertThat(room).isNotDone();
    room.cancel(false);

    assertThat(a.trySend("absent", "c", new byte[1])).isNotDone();
  }

  @Test
  void aWaitForRoomEndsAtTheDeadlineOnInterruptAndOnClose() throws IOException {
    Node a = start(Node.builder("a").maxPeerBytes(LIMIT).peer("absent", silentAddress()));
    fill(a, "absent", "c", 1000);
    SendOptions brief = SendOptions.DEFAULT.withDeadline(Duration.ofMillis(20));

    assertThat(failure(a.send("absent", "c", new byte[1000], brief)).reason())
        .isEqualTo(Reason.EXPIRED);

    Thread.currentThread().interrupt();
    CompletableFuture<Void> interrupted = a.send("absent", "c", new byte[1000]);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(failure(interrupted)).hasMessageContaining("interrupted");
    assertThat(failure(interrupted).reason()).isEqualTo(Reason.INTERRUPTED);

    CompletableFuture<SendException> outcome = new CompletableFuture<>();
    Thread waiter =
        new Thread(() -> outcome.complete(failure(a.send("absent", "c", new byte[1000]))));
    waiter.start();
    await().until(() -> waiter.getState() == Thread.State.TIMED_WAITING);
    a.close(Duration.ZERO);
    assertThat(outcome.join().reason()).isEqualTo(Reason.CLOSED);
  }

  @Test
  void channelsAreLimitedOnlyWhileTheyHaveUnconfirmedMessages() throws IOException {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxChannels(2).peer("absent", silentAddress()), b);
    b.messages().subscribe(message -> {});
    a.send("absent", "one", bytes("x"));
    a.send("absent", "two", bytes("x"));

    assertThat(failure(a.send("absent", "three", bytes("x"))).reason())
        .isEqualTo(Reason.TOO_MANY_CHANNELS);
    upTo(20).forEach(i -> succeeds(a.send("b", "channel " + i, bytes("x"))));
  }

  @OnBothTransports
  void aBlockedHandlerAndItsBacklogHoldUpNoOtherStreamNorTheHeartbeats(TransportKind transport) {
    List<PeerListener.Event> events = new Vector<>();
    Node b = start(node("b", transport));
    Node hog =
        start(
            node("hog", transport)
                .heartbeat(Duration.ofMillis(10))
                .listener((peer, event) -> events.add(event)),
            b);
    Node other = start(node("other", transport), b);
    CountDownLatch blocked = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    b.messages()
        .subscribe(
            message -> {
              if (message.sender().equals("hog") && message.channel().equals("c")) {
                blocked.countDown();
                release.await();
              }
            });
    BulkSender backlog = hog.bulk("b", "c");
    upTo(8000).forEach(i -> backlog.send(new byte[1000]));
    await().until(() -> blocked.getCount() == 0);

    upTo(20).forEach(i -> succeeds(other.send("b", "c", bytes("same channel"))));
    upTo(20).forEach(i -> succeeds(hog.send("b", "d", bytes("same sender"))));
    long beats = b.ledger("hog").orElseThrow().heartbeatsSent();
    await().until(() -> b.ledger("hog").orElseThrow().heartbeatsSent() > beats + 10);

    assertThat(backlog.confirmed()).isZero();
    assertThat(events).containsExactly(PeerListener.Event.UP);
    release.countDown();
    succeeds(backlog.flush());
  }

  /** Sends until the channel is full, and returns how many messages it took. */
  private static int fill(Node node, String peer, String channel, int size) {
    int accepted = 0;
    while (accepted < 100_000 && !node.trySend(peer, channel, new byte[size]).isDone()) {
      accepted++;
    }
    return accepted;
  }
}
