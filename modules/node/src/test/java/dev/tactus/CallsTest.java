package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class CallsTest {
  private static final SendOptions PLAIN = SendOptions.DEFAULT;

  private final List<Node> nodes = new ArrayList<>();
  private final Node a = start(Node.builder("a"));
  private final Node b = start(Node.builder("b"));
  private final Node shop =
      start(Node.builder("shop").peer("a", addressOf(a)).peer("b", addressOf(b)));

  @AfterEach
  void closeAll() {
    nodes.forEach(node -> node.close(Duration.ZERO));
  }

  @Test
  void aReplyComesBackWithItsHeadersWhateverItsSize() {
    a.messages()
        .on("echo")
        .respond(
            request -> Reply.of(request.payload()).withHeader("saw", request.headers().get("k")));
    for (int size : new int[] {0, 1, 300_000}) {
      Message reply = shop.request("a", "echo", new byte[size], PLAIN.withHeader("k", "v")).join();
      assertThat(reply.payload()).hasSize(size);
      assertThat(reply)
          .extracting(Message::sender, Message::channel, Message::headers, Message::isRequest)
          .containsExactly("a", "echo", Map.of("saw", "v"), false);
    }
  }

  @Test
  void everyKindOfSubscriptionTakesBothRequestsAndMessages() throws InterruptedException {
    a.subscribe("plain", message -> {});
    a.messages().on("responding").respond(request -> Reply.of(new byte[1]));
    assertThat(shop.request("a", "plain", new byte[1]).join().payload()).isEmpty();
    shop.send("a", "responding", new byte[1]).join();

    CompletableFuture<Message> pulled = shop.request("a", "pulled", new byte[1]);
    PendingMessage request = pull(a);
    assertThat(request.isRequest()).isTrue();
    request.reply(Reply.of(new byte[] {7}));
    assertThat(pulled.join().payload()).containsExactly(7);
  }

  @Test
  void aRespondersErrorAndAReplyThatCannotBeSentAreBroughtBack() {
    Node small = start(Node.builder("small").maxMessageBytes(100).peer("a", addressOf(a)));
    a.messages()
        .on("throws")
        .respond(
            request -> {
              throw new IOException("no such item");
            });
    a.messages().on("large").respond(request -> Reply.of(new byte[200]));
    assertFails(
        shop.requestAny(List.of("a"), "throws", new byte[0], PLAIN),
        SendException.Reason.REJECTED,
        "no such item");
    assertFails(
        small.request("a", "large", new byte[0]),
        SendException.Reason.REJECTED,
        "the limit of small is 100");
  }

  @Test
  void noMoreThanSoManyRunAtOnceAndNoneWaitsForAnother() throws InterruptedException {
    Semaphore started = new Semaphore(0);
    Semaphore mayFinish = new Semaphore(0);
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    a.messages()
        .concurrently(3)
        .respond(
            request -> {
              most.accumulateAndGet(running.incrementAndGet(), Math::max);
              started.release();
              mayFinish.acquire();
              running.decrementAndGet();
              return Reply.of(request.payload());
            });
    List<CompletableFuture<Message>> calls =
        IntStream.range(0, 50).mapToObj(i -> shop.request("a", "c", new byte[i])).toList();
    started.acquire(3);
    until(() -> a.ledger("shop").orElseThrow().messagesDelivered() == 50);
    mayFinish.release(50);
    for (int i = 0; i < 50; i++) {
      assertThat(calls.get(i).join().payload()).hasSize(i);
    }
    assertThat(most).hasValue(3);
  }

  @Test
  void whatWaitsForConcurrentHandlersGoesToTheNextSubscription() throws InterruptedException {
    Semaphore started = new Semaphore(0);
    Semaphore mayFinish = new Semaphore(0);
    Subscription first =
        a.messages()
            .concurrently(1)
            .respond(
                request -> {
                  started.release();
                  mayFinish.acquire();
                  return Reply.of(new byte[] {1});
                });
    CompletableFuture<Message> taken = shop.request("a", "c", new byte[0]);
    started.acquire();
    CompletableFuture<Message> narrower = shop.request("a", "own", new byte[0]);
    until(() -> a.ledger("shop").orElseThrow().messagesDelivered() == 2);
    shop.request("a", "c", new byte[0]);
    until(() -> a.ledger("shop").orElseThrow().messagesDelivered() == 3);
    CompletableFuture<Message> left = shop.request("a", "c", new byte[0]);
    until(() -> a.ledger("shop").orElseThrow().messagesDelivered() == 4);

    a.messages().on("own").respond(request -> Reply.of(new byte[] {2}));
    mayFinish.release();
    assertThat(narrower.join().payload()).containsExactly(2);
    started.acquire();
    first.close();
    a.messages().respond(request -> Reply.of(new byte[] {3}));
    assertThat(left.join().payload()).containsExactly(3);
    assertThat(taken.join().payload()).containsExactly(1);
    mayFinish.release();
  }

  @Test
  void aDeadlineOrACancelEndsACallAndItsRequestIsNotHandled() throws InterruptedException {
    assertFails(
        shop.request("a", "c", new byte[1], PLAIN.withDeadline(Duration.ofMillis(50))),
        SendException.Reason.EXPIRED,
        "deadline");
    CompletableFuture<Message> call = shop.request("b", "c", new byte[1]);
    until(() -> shop.ledger("b").orElseThrow().bytesArrived() > 0);
    call.cancel(false);
    until(() -> shop.ledger("b").orElseThrow().messagesFailed() == 1);
    assertThat(b.messages().pull(Duration.ZERO)).isEmpty();
  }

  @Test
  void aReplicaThatStallsOrCannotBeAskedIsPassedOver() {
    b.messages().respond(request -> Reply.EMPTY);
    shop.request("b", "other", new byte[0]).join();
    for (int i = 0; i < 5; i++) {
      assertThat(
              shop.requestAny(List.of("nobody", "a", "b"), "c", new byte[0], PLAIN).join().sender())
          .isEqualTo("b");
    }
    until(() -> shop.ledger("a").orElseThrow().messagesUnconfirmed() == 0);
    assertFails(
        shop.requestAny(List.of("x", "y"), "c", new byte[0], PLAIN),
        SendException.Reason.UNKNOWN_PEER,
        "no peer");
  }

  @Test
  void aReplyThatDiesWithItsProcessFailsTheCall() throws InterruptedException {
    // The confirmation passes, and the reply waits for credit behind a buffer that others fill.
    Node cramped = start(Node.builder("cramped").maxPeerBytes(1 << 16).peer("a", addressOf(a)));
    CompletableFuture<Message> call = cramped.request("a", "c", new byte[1]);
    PendingMessage request = pull(a);
    a.send("cramped", "unread", new byte[40_000]);
    until(() -> cramped.ledger("a").orElseThrow().messagesDelivered() == 1);
    request.reply(Reply.of(new byte[40_000]));
    until(() -> cramped.ledger("a").orElseThrow().messagesConfirmed() == 1);
    a.close(Duration.ZERO);
    start(Node.builder("a").peer("cramped", addressOf(cramped)));
    assertFails(call, SendException.Reason.REPLY_LOST, "restarted");
  }

  @Test
  void aCloseWaitsForOpenCallsAndThenFailsTheRest() throws InterruptedException {
    CompletableFuture<Message> answered = shop.request("a", "c", new byte[1]);
    CompletableFuture<Message> unanswered = shop.request("b", "c", new byte[1]);
    PendingMessage request = pull(a);
    CompletableFuture<Void> closing =
        CompletableFuture.runAsync(() -> shop.close(Duration.ofMinutes(1)));
    until(
        () ->
            failureOf(shop.request("nobody", "c", new byte[0])).reason()
                == SendException.Reason.CLOSED);
    request.reply(Reply.EMPTY);
    answered.join();
    shop.close(Duration.ZERO);
    closing.join();
    assertFails(unanswered, SendException.Reason.CLOSED, "closed");
  }

  @Test
  void wrongUseIsNamed() {
    shop.request("a", "c", new byte[0]);
    assertThatThrownBy(() -> shop.send("a", "c/requests", new byte[0]))
        .hasMessageContaining("may not hold /");
    assertThatThrownBy(() -> shop.request("a", "c", new byte[0], PLAIN.replacing("k")))
        .hasMessageContaining("neither stored nor replaced");
    assertThatThrownBy(() -> shop.requestAny(List.of(), "c", new byte[0], PLAIN))
        .hasMessageContaining("at least one");
    assertThatThrownBy(() -> a.messages().concurrently(2).onIoThread())
        .hasMessageContaining("drop either");
    assertThatThrownBy(() -> a.messages().concurrently(0))
        .hasMessageContaining("concurrent handlers");
  }

  private Node start(NodeBuilder builder) {
    nodes.add(builder.start());
    return nodes.get(nodes.size() - 1);
  }

  private static String addressOf(Node node) {
    return "127.0.0.1:" + node.address().getPort();
  }

  private static PendingMessage pull(Node node) throws InterruptedException {
    return node.messages().pull(Duration.ofSeconds(50)).orElseThrow();
  }

  private static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(5)).atMost(Duration.ofSeconds(50)).until(condition);
  }

  private static SendException failureOf(CompletableFuture<?> call) {
    return (SendException) catchThrowable(call::join).getCause();
  }

  private static void assertFails(
      CompletableFuture<?> call, SendException.Reason reason, String words) {
    assertThat(failureOf(call)).hasMessageContaining(words).extracting("reason").isEqualTo(reason);
  }
}
