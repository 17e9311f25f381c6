package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tactus.SendException.Reason;
import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class ClosingTest extends SocketTest {
  @Test
  void aClosedNodeRefusesChanges() {
    Node a = start(Node.builder("a"));
    a.close();

    for (ThrowingCallable change :
        List.<ThrowingCallable>of(
            () -> a.addPeer("b", "127.0.0.1:7400"),
            () -> a.setPrices(Prices.METERED),
            () -> a.setChannel("c", ChannelOptions.DEFAULT),
            () -> a.setKey(ClusterKey.generate()),
            () -> a.setFaults(Faults.NONE))) {
      assertThatIllegalStateException().isThrownBy(change).withMessage("the node 'a' is closed");
    }
    a.removePeer("b");
    assertThat(a.ledger().peers()).isEmpty();
  }

  @OnBothTransports
  void sendThenCloseAtOnceDeliversEverythingThroughLoss(TransportKind transport) {
    Node b = start(node("b", transport).faults(faults("loss=20%,delay=2ms")));
    Node a = start(node("a", transport).faults(faults("loss=20%,delay=2ms")), b);
    List<Integer> arrived = numbersAt(b, "c");
    List<CompletableFuture<Void>> sends =
        upTo(200).stream().map(i -> a.send("b", "c", numbered(i, 500))).toList();

    a.close(PATIENCE);

    assertThat(sends).allSatisfy(send -> assertThat(send).isCompleted());
    assertThat(arrived).isEqualTo(upTo(200));
  }

  @OnBothTransports
  void aReceiverThatClosesInItsHandlerStillGetsItsLastConfirmationOut(TransportKind transport) {
    Node b = start(node("b", transport).drainTimeout(PATIENCE));
    Node a = start(node("a", transport), b);
    b.subscribe(
        "c",
        message -> {
          b.setFaults(faults("loss=50%"));
          b.close();
        });

    succeeds(a.send("b", "c", bytes("the last")));
  }

  @OnBothTransports
  void whatIsLeftAtTheTimeoutFailsAndSaysWhetherItMayHaveArrived(TransportKind transport)
      throws Exception {
    Node b = start(node("b", transport));
    Node a = start(node("a", transport).peer("absent", silentAddress()), b);
    CompletableFuture<Void> taken = a.send("b", "c", bytes("x"));
    CompletableFuture<Void> unsent = a.send("absent", "c", bytes("x"));
    b.messages().pull(PATIENCE).orElseThrow();

    a.close(Duration.ofMillis(50));

    assertThat(List.of(taken, unsent, a.send("b", "c", bytes("late"))))
        .allMatch(CompletableFuture::isDone)
        .map(send -> failure(send).reason() + " " + failure(send).mayHaveBeenDelivered())
        .containsExactly("CLOSED true", "CLOSED false", "CLOSED false");
  }

  @Test
  void aRunningHandlerMayStillReplyDuringTheDrain() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    List<Integer> replies = numbersAt(a, "reply");
    b.subscribe(
        "c",
        message -> {
          b.close(PATIENCE);
          b.send("a", "reply", numbered(7, 4)).join();
        });

    succeeds(a.send("b", "c", bytes("x")));

    assertThat(replies).containsExactly(7);
  }

  @Test
  void aHandlersReplyMayWaitForRoomDuringTheDrain() {
    Node b = start(Node.builder("b").maxPeerBytes(1 << 16));
    Node a = start(Node.builder("a"), b);
    List<Integer> replies = numbersAt(a, "reply");
    b.subscribe(
        "c",
        message -> {
          b.close(PATIENCE);
          List<CompletableFuture<Void>> sends =
              upTo(20).stream().map(i -> b.send("a", "reply", numbered(i, 30_000))).toList();
          sends.forEach(CompletableFuture::join);
        });

    succeeds(a.send("b", "c", bytes("x")));

    assertThat(replies).isEqualTo(upTo(20));
  }

  @Test
  void twoNodesThatCloseTogetherFinishEachOthersSends() {
    Node b = start(Node.builder("b").faults(faults("delay=20ms")));
    Node a = start(Node.builder("a").faults(faults("delay=20ms")), b);
    b.addPeer("a", addressOf(a));
    numbersAt(b, "c");
    succeeds(a.send("b", "c", numbered(0, 4)));
    // Neither send can end, and so stop its node's handlers, before the other is being handled.
    CyclicBarrier bothHandled = new CyclicBarrier(2);
    a.subscribe("last", message -> bothHandled.await());
    b.subscribe("last", message -> bothHandled.await());
    CompletableFuture<Void> there = a.send("b", "last", numbered(1, 4));
    CompletableFuture<Void> back = b.send("a", "last", numbered(1, 4));

    CompletableFuture<Void> closing = CompletableFuture.runAsync(() -> b.close(PATIENCE));
    a.close(PATIENCE);

    succeeds(CompletableFuture.allOf(closing, there, back));
  }

  @Test
  void everySendThatRacesWithCloseGetsAnOutcome() {
    Node b = start(Node.builder("b"));
    b.subscribe("c", message -> {});
    for (int round = 0; round < 10; round++) {
      Node a = start(Node.builder("a" + round), b);
      BulkSender bulk = a.bulk("b", "c");
      List<CompletableFuture<Void>> sends = new Vector<>();
      CompletableFuture<Void> flood =
          CompletableFuture.runAsync(
              () -> {
                for (int i = 0; i < 1_000_000; i++) {
                  sends.add(a.send("b", "c", bytes("x")));
                  bulk.send(bytes("y"));
                }
              });
      await().until(() -> !sends.isEmpty());

      a.close(Duration.ZERO);

      assertThat(failure(flood).reason()).isEqualTo(Reason.CLOSED);
      await().until(() -> sends.stream().allMatch(CompletableFuture::isDone));
      await().until(() -> bulk.confirmed() + bulk.failed() == bulk.sent());
    }
  }

  @OnBothTransports
  void closeFreesThePortAndTheThreadsAndKeepsTheLedger(TransportKind transport) {
    Node b = start(node("b", transport));
    Node a = start(node("brief", transport), b);
    numbersAt(b, "c");
    sendNumbers(a, "b", "c", 3, 4);

    a.close();
    a.close();

    start(node("heir", transport).bind(addressOf(a)));
    PeerLedger page = a.ledger().peers().get("b");
    assertThat(page.state()).isEqualTo(PeerLedger.State.UP);
    assertThat(page.messagesConfirmed()).isEqualTo(3);
    await().until(() -> b.ledger("brief").orElseThrow().state() == PeerLedger.State.SUSPECTED);
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().startsWith("tactus-brief")));
  }

  @OnBothTransports
  void nodesShareTheApplicationsGroupAndEndWithIt(TransportKind transport) throws IOException {
    transport.require();
    EventLoopGroup group =
        new MultiThreadIoEventLoopGroup(
            1,
            transport == TransportKind.NIO
                ? NioIoHandler.newFactory()
                : EpollIoHandler.newFactory());
    closing(() -> group.shutdownGracefully(0, 1, TimeUnit.SECONDS));
    Node b = start(Node.builder("b").eventLoopGroup(group));
    Node a = start(Node.builder("a").eventLoopGroup(group).peer("absent", silentAddress()), b);
    numbersAt(b, "c");
    sendNumbers(a, "b", "c", 100, 4);
    b.close();
    assertThat(group.isShuttingDown()).isFalse();
    assertThat(a.ledger().transport()).isEqualToIgnoringCase(transport.name());
    CompletableFuture<Void> open = a.send("absent", "c", bytes("x"));

    group.shutdownGracefully(0, 1, TimeUnit.SECONDS);

    assertThat(failure(open).reason()).isEqualTo(Reason.CLOSED);
  }
}
