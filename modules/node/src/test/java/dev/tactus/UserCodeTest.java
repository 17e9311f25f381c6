package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.SendException.Reason;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The application's code misbehaves, and the node goes on. */
class UserCodeTest extends SocketTest {
  enum Oddity {
    CHECKED(IOException::new),
    ERROR(StackOverflowError::new),
    MESSAGE_THROWS(
        () ->
            new RuntimeException() {
              @Override
              public String getMessage() {
                throw new IllegalStateException("no message");
              }
            }),
    TEXT_IS_NULL(
        () ->
            new RuntimeException() {
              @Override
              public String toString() {
                return getMessage();
              }
            }),
    TEXT_RECURSES(
        () ->
            new RuntimeException() {
              @Override
              public String getMessage() {
                return toString();
              }
            }),
    CAUSE_THROWS_ITSELF(
        () ->
            new RuntimeException() {
              @Override
              public synchronized Throwable getCause() {
                throw this;
              }
            });

    private final Supplier<Throwable> make;

    Oddity(Supplier<Throwable> make) {
      this.make = make;
    }

    @SuppressWarnings("unchecked")
    <T extends Throwable> void raise() throws T {
      throw (T) make.get();
    }
  }

  @ParameterizedTest
  @EnumSource
  void whateverAHandlerThrowsFailsThatSendAlone(Oddity oddity) {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    Handler<Message> picky =
        message -> {
          if (number(message) == 0) {
            oddity.raise();
          }
        };
    b.subscribe("plain", picky);
    b.messages().on("io").onIoThread().subscribe(picky);
    b.messages()
        .on("later")
        .subscribeConfirmingLater(
            message -> {
              picky.handle(message);
              message.confirm();
            });

    for (String channel : List.of("plain", "io", "later")) {
      SendException failure = failure(a.send("b", channel, numbered(0, 4)));
      assertThat(failure.reason()).isEqualTo(Reason.REJECTED);
      assertThat(failure).hasMessageContaining(oddity.make.get().getClass().getName());
      succeeds(a.send("b", channel, numbered(1, 4)));
    }
  }

  @ParameterizedTest
  @EnumSource
  void whateverACallbackThrowsTheOtherCallbacksRun(Oddity oddity) {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<String> ran = new Vector<>();
    CompletableFuture<Void> first = a.send("b", "c", numbered(0, 4));
    first.thenRun(() -> ran.add("before"));
    first.thenRun(oddity::raise);
    first.thenRun(() -> ran.add("after"));
    a.send("b", "c", numbered(1, 4)).thenRun(() -> ran.add("next"));

    numbersAt(b, "c");

    await().until(() -> ran.contains("next"));
    assertThat(ran).containsExactlyInAnyOrder("before", "after", "next");
  }

  @ParameterizedTest
  @EnumSource
  void whateverACallbackOfWhenRoomThrowsTheOthersRun(Oddity oddity) {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeerBytes(1 << 20), b);
    CompletableFuture<Void> room = a.whenRoom("b", "c", 100_000);
    for (int i = 0; i < 20 && room.isDone(); i++) {
      a.trySend("b", "c", new byte[100_000]);
      room = a.whenRoom("b", "c", 100_000);
    }
    assertThat(room).isNotDone();
    List<String> ran = new Vector<>();
    room.thenRun(() -> ran.add("before"));
    room.thenRun(oddity::raise);
    room.thenRun(() -> ran.add("after"));

    b.subscribe("c", message -> {});

    await().until(() -> ran.size() == 2);
  }

  @ParameterizedTest
  @EnumSource
  void whateverAListenerThrowsItHearsTheNextEvent(Oddity oddity) {
    List<String> heard = new Vector<>();
    PeerListener listener =
        (peer, event) -> {
          heard.add(peer);
          oddity.raise();
        };
    Node a = start(Node.builder("a").listener(listener));
    BulkSender bulk = a.bulk("nobody", "c").onFailure((first, count, why) -> oddity.raise());

    for (String name : List.of("b", "c")) {
      a.addPeer(name, addressOf(start(Node.builder(name))));
      await().until(() -> heard.contains(name));
      bulk.send(bytes("x"));
      assertThat(failure(bulk.flush()).reason()).isEqualTo(Reason.UNKNOWN_PEER);
    }
  }

  @Test
  void aHandlerThatOutlastsItsNodeIsInterruptedUnlessItClosedTheNode() {
    Node b = start(Node.builder("outlasted"));
    Node a = start(Node.builder("a"), b);
    CountDownLatch blocked = new CountDownLatch(1);
    CountDownLatch interrupted = new CountDownLatch(1);
    CompletableFuture<Void> finished = new CompletableFuture<>();
    b.subscribe(
        "stuck",
        message -> {
          try {
            blocked.countDown();
            new CountDownLatch(1).await();
          } finally {
            interrupted.countDown();
          }
        });
    b.subscribe(
        "quit",
        message -> {
          blocked.await();
          b.close(Duration.ZERO);
          interrupted.await();
          await().until(() -> !hasThread("tactus-outlasted-handler-interrupter"));
          finished.complete(null);
        });

    a.send("outlasted", "stuck", bytes("x"));
    a.send("outlasted", "quit", bytes("x"));

    succeeds(finished);
    await().until(() -> !hasThread("tactus-outlasted"));
  }

  @Test
  void aStartThatAnErrorEndsLeavesNoThreadAndFreesThePort() {
    Node probe = start(Node.builder("probe"));
    probe.close();
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    registry
        .config()
        .meterFilter(
            new MeterFilter() {
              @Override
              public Meter.Id map(Meter.Id id) {
                throw new NoClassDefFoundError("missing");
              }
            });

    assertThatThrownBy(Node.builder("failed").bind(addressOf(probe)).meterRegistry(registry)::start)
        .hasMessage("missing");

    await().until(() -> !hasThread("tactus-failed"));
    start(Node.builder("heir").bind(addressOf(probe)));
  }

  private static boolean hasThread(String prefix) {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().startsWith(prefix));
  }
}
