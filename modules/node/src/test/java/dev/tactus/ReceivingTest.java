package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tactus.SendException.Reason;
import java.time.Duration;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ReceivingTest extends SocketTest {
  @Test
  void aHandlerThatThrowsFailsThatSendAndTheChannelGoesOn() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<CompletableFuture<Void>> sends =
        upTo(3).stream().map(i -> a.send("b", "c", numbered(i, 4))).toList();

    b.subscribe(
        "c",
        message -> {
          if (number(message) == 1) {
            throw new AssertionError("not one");
          }
        });

    succeeds(sends.get(0));
    assertThat(failure(sends.get(1))).hasMessageContaining("not one");
    succeeds(sends.get(2));
  }

  @Test
  void handledMessagesAreConfirmedWhileALaterOneOfTheirBatchBlocks() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    CountDownLatch release = new CountDownLatch(1);
    b.subscribe(
        "c",
        message -> {
          if (number(message) == 5) {
            release.await();
          }
        });
    BulkSender sender = a.bulk("b", "c");

    upTo(10).forEach(i -> sender.send(numbered(i, 4)));

    await().until(() -> sender.confirmed() == 5);
    release.countDown();
    succeeds(sender.flush());
  }

  @Test
  void verdictsMayComeLaterInAnyOrderAndOnlyTheFirstCounts() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<PendingMessage> held = new Vector<>();
    b.messages().subscribeConfirmingLater(held::add);
    List<CompletableFuture<Void>> sends =
        upTo(3).stream().map(i -> a.send("b", "c", numbered(i, 4))).toList();
    await().until(() -> held.size() == 3);

    held.get(2).confirm();
    held.get(2).reject("too late");
    held.get(1).reject("out of stock");
    held.get(1).confirm();

    succeeds(sends.get(2));
    assertThat(failure(sends.get(1))).hasMessageContaining("out of stock");
    assertThat(sends.get(0)).isNotDone();
    succeeds(held.get(0).confirm());
    succeeds(sends.get(0));
  }

  @Test
  void aStreamGoesToTheNarrowestSubscription() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<String> takers = new Vector<>();
    List<Subscription> narrowestFirst =
        List.of(
            b.messages().from("a").on("c").subscribe(message -> takers.add("both")),
            b.messages().on("c").subscribe(message -> takers.add("channel")),
            b.messages().from("a").subscribe(message -> takers.add("sender")),
            b.messages().subscribe(message -> takers.add("all")));
    assertThatIllegalStateException()
        .isThrownBy(() -> b.subscribe("c", message -> {}))
        .withMessageContaining("channel 'c'");

    for (Subscription subscription : narrowestFirst) {
      succeeds(a.send("b", "c", bytes("x")));
      subscription.close();
    }

    assertThat(takers).containsExactly("both", "channel", "sender", "all");
  }

  @Test
  void subscriptionsAndPullsTakeTurnsWithinABatchAndMissNothing() throws InterruptedException {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<Integer> arrived = new Vector<>();
    CompletableFuture<Subscription> first = new CompletableFuture<>();
    first.complete(
        b.subscribe(
            "c",
            message -> {
              arrived.add(number(message));
              if (number(message) == 2) {
                first.join().close();
              }
            }));
    BulkSender sender = a.bulk("b", "c");
    upTo(10).forEach(i -> sender.send(numbered(i, 4)));

    PendingMessage pulled = b.messages().on("c").pull(PATIENCE).orElseThrow();
    arrived.add(number(pulled));
    b.subscribe("c", message -> arrived.add(number(message)));

    await().until(() -> sender.confirmed() == 9);
    pulled.confirm();
    succeeds(sender.flush());
    assertThat(arrived).isEqualTo(upTo(10));
  }

  @Test
  void pullsTakeTurnsBetweenStreamsAndEndEmpty() throws InterruptedException {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List.of("x", "x", "y", "y").forEach(channel -> a.send("b", channel, bytes("")));
    await().until(() -> b.ledger("a").filter(page -> page.messagesDelivered() == 4).isPresent());

    StringBuilder channels = new StringBuilder();
    for (int i = 0; i < 4; i++) {
      channels.append(b.messages().pull(Duration.ZERO).orElseThrow().channel());
    }

    assertThat(channels.toString()).isIn("xyxy", "yxyx");
    assertThat(b.messages().pull(Duration.ofMillis(10))).isEmpty();
  }

  @Test
  void aPullRequestsTheMessageUnderAReceiverStrategy() throws InterruptedException {
    Node b = start(Node.builder("b"));
    Node a =
        start(Node.builder("a").strategy(Strategy.RECEIVER).heartbeat(Duration.ofMillis(5)), b);
    CompletableFuture<Void> send = a.send("b", "c", bytes("x"));

    b.messages().pull(PATIENCE).orElseThrow().confirm();

    succeeds(send);
  }

  @Test
  void aMessageThatExpiresUntakenIsNotOfferedAndBlocksNothing() throws InterruptedException {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    a.send("b", "other", bytes("opens the session"));
    b.messages().pull(PATIENCE).orElseThrow().confirm();
    SendOptions brief = SendOptions.DEFAULT.withDeadline(Duration.ofMillis(500));
    CompletableFuture<Void> stale = a.send("b", "c", bytes("stale"), brief);
    a.send(
        "b", "d", bytes("queued by the application"), brief.withDeadline(Duration.ofMillis(600)));
    PendingMessage queued = b.messages().on("d").pull(PATIENCE).orElseThrow();
    assertThat(queued.timeLeft().orElseThrow()).isLessThanOrEqualTo(Duration.ofMillis(600));

    await().until(queued::dropIfExpired);
    a.send("b", "c", bytes("fresh"));

    assertThat(failure(stale).reason()).isEqualTo(Reason.EXPIRED);
    assertThat(text(b.messages().on("c").pull(PATIENCE).orElseThrow())).isEqualTo("fresh");
  }

  @OnBothTransports
  void handlersOnTheIoThreadAnswerAnUnlistedCallerAndMayNotWait(TransportKind transport) {
    Node b = start(node("b", transport).spin(Duration.ofMillis(1)));
    Node a = start(node("a", transport), b);
    CompletableFuture<String> thread = new CompletableFuture<>();
    b.messages()
        .on("ping")
        .onIoThread()
        .subscribe(message -> b.send(message.sender(), "pong", message.payload()));
    b.messages()
        .on("wait")
        .onIoThread()
        .subscribe(message -> b.send(message.sender(), "x", message.payload()).join());
    a.messages()
        .on("pong")
        .onIoThread()
        .subscribe(
            message -> {
              if (number(message) < 50) {
                a.send("b", "ping", numbered(number(message) + 1, 4));
              } else {
                thread.complete(Thread.currentThread().getName());
              }
            });

    a.send("b", "ping", numbered(0, 4));

    assertThat(thread).succeedsWithin(PATIENCE).asString().startsWith("tactus-a-io");
    assertThat(failure(a.send("b", "wait", bytes("")))).hasMessageContaining("would stop the node");
  }

  @Test
  void streamsShareFewerThreadsThanThereAreStreams() {
    Node b = start(Node.builder("b").maxHandlerThreads(2));
    Node a = start(Node.builder("a"), b);
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    b.messages()
        .subscribe(
            message -> {
              most.accumulateAndGet(running.incrementAndGet(), Math::max);
              Thread.yield();
              running.decrementAndGet();
            });

    List<CompletableFuture<Void>> sends =
        upTo(500).stream().map(i -> a.send("b", "c" + i % 50, bytes(""))).toList();

    sends.forEach(SocketTest::succeeds);
    assertThat(most).hasValueBetween(1, 2);
  }

  @OnBothTransports
  void afterARestartAnUnconfirmedMessageComesAgainMarkedAndWithItsId(TransportKind transport)
      throws InterruptedException {
    List<PeerListener.Event> events = new Vector<>();
    Node b = start(node("b", transport));
    Node a = start(node("ä %?&", transport).listener((peer, event) -> events.add(event)), b);
    CompletableFuture<Void> send = a.send("b", "c=.", bytes("x"));
    Message first = b.messages().pull(PATIENCE).orElseThrow();

    b.close();
    Node reborn = start(node("b", transport).bind(addressOf(b)));
    PendingMessage again = reborn.messages().pull(PATIENCE).orElseThrow();
    again.confirm();

    succeeds(send);
    assertThat(again.id()).isEqualTo(first.id()).matches("[A-Za-z0-9._-]+");
    assertThat(again.redelivered()).isTrue();
    await()
        .untilAsserted(
            () ->
                assertThat(events)
                    .startsWith(PeerListener.Event.UP)
                    .contains(PeerListener.Event.RESTARTED));
  }

  @Test
  void anInterruptThatOneHandlerLeavesBehindFailsNoLaterMessage() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    BulkSender sender = a.bulk("b", "c");
    upTo(10).forEach(i -> sender.send(numbered(i, 4)));
    await().until(() -> b.ledger("a").filter(page -> page.messagesDelivered() == 10).isPresent());

    b.subscribe(
        "c",
        message -> {
          new CountDownLatch(0).await();
          Thread.currentThread().interrupt();
        });

    succeeds(sender.flush());
  }
}
