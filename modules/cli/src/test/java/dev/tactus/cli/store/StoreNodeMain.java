package dev.tactus.cli.store;

import static org.awaitility.Awaitility.await;

import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.SendOptions;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import dev.tactus.chaos.history.SendTerms;
import dev.tactus.faults.Faults;
import dev.tactus.store.Direction;
import dev.tactus.store.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.zip.CRC32C;

/**
 * A process with a store, which sends and receives through 20% loss until it is killed. It prints a
 * line once it runs. Each line of input ends one stage: sending, draining the outbox, and the
 * inbox.
 */
final class StoreNodeMain {
  private static final int CHANNELS = 2;
  private static final int MEAN_PAUSE_MS = 10;

  private final HistoryWriter history;

  private StoreNodeMain(HistoryWriter history) {
    this.history = history;
  }

  /** Takes the folder, its name and address, those of its peer, and a seed. */
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    String name = args[1];
    String peer = args[3];
    String run = args[5];
    HistoryEvent.Start start =
        new HistoryEvent.Start(name, run, System.currentTimeMillis(), true, true);
    StoreNodeMain program =
        new StoreNodeMain(new HistoryWriter(folder.resolve(name + ".jsonl"), start));
    Store store = Store.at(folder.resolve(name));
    Faults loss = Faults.parse("loss=20%,delay=2ms,seed=" + run);
    try (Node node =
        Node.builder(name).bind(args[2]).peer(peer, args[4]).faults(loss).store(store).start()) {
      node.messages().subscribeConfirmingLater(program::onMessage);
      System.out.println("running");
      CompletableFuture<Void> ended = CompletableFuture.runAsync(StoreNodeMain::readLine);
      SplittableRandom random = new SplittableRandom(Long.parseLong(run));
      for (long number = 1; !ended.isDone(); number++) {
        MessageId.Flow flow = new MessageId.Flow(name, run, peer, "c" + random.nextInt(CHANNELS));
        program.send(node, new MessageId(flow, number), random);
        Thread.sleep(random.nextInt(2 * MEAN_PAUSE_MS));
      }
      node.send(peer, "c0", new byte[0], SendOptions.DEFAULT.untilStored()).join();
      drain(store, Direction.OUTBOX);
      readLine();
      drain(store, Direction.INBOX);
    }
    program.history.write(new HistoryEvent.Stop(false));
  }

  /** Halts if the test has gone. */
  private static void readLine() {
    try {
      if (System.in.read() < 0) {
        Runtime.getRuntime().halt(1);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void drain(Store store, Direction direction) {
    await()
        .atMost(Duration.ofMinutes(3))
        .until(
            () ->
                store.status().backlogs().stream()
                    .noneMatch(each -> each.direction() == direction));
    System.out.println("drained");
  }

  private void send(Node node, MessageId id, SplittableRandom random) {
    int padding = random.nextInt(random.nextInt(20) == 0 ? 20_000 : 200);
    byte[] payload = (id + " ".repeat(padding)).getBytes(StandardCharsets.UTF_8);
    history.write(new HistoryEvent.Send(id, checksum(payload), payload.length, SendTerms.PLAIN));
    node.send(id.flow().receiver(), id.flow().channel(), payload, SendOptions.DEFAULT.untilStored())
        .thenRun(() -> history.write(new HistoryEvent.Stored(id)));
  }

  private void onMessage(PendingMessage message) {
    String id = new String(message.payload(), StandardCharsets.UTF_8).strip();
    if (id.isEmpty()) {
      message.confirm();
      return;
    }
    history.write(
        new HistoryEvent.Deliver(
            id,
            message.sender(),
            message.channel(),
            checksum(message.payload()),
            message.redelivered(),
            0));
    message.confirm().thenRun(() -> history.write(new HistoryEvent.Done(id)));
  }

  private static long checksum(byte[] payload) {
    CRC32C checksum = new CRC32C();
    checksum.update(payload);
    return checksum.getValue();
  }
}
