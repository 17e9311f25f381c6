package dev.tactus.bench.suites.durable;

import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.SendOptions;
import dev.tactus.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Two nodes on loopback. A message is in flight from its send until the far handler has it, which
 * with stores is after a sync on each side.
 *
 * <p>Threads: the sending thread acquires a permit for each message, and the receiver's handler
 * releases it.
 */
final class WindowedLoad implements DurableSuite.Load {
  private static final int IN_FLIGHT = 256;
  private static final int TIMEOUT_SECONDS = 20;

  private final Semaphore slots = new Semaphore(IN_FLIGHT);
  private final SequencedMessages messages = new SequencedMessages();
  private final Node receiver;
  private final Node sender;
  private final SendOptions options;

  /** Keeps the stores in this folder, or has none. */
  WindowedLoad(@Nullable Path folder) {
    NodeBuilder a = Node.builder("a");
    NodeBuilder b = Node.builder("b");
    if (folder != null) {
      a.store(Store.at(folder.resolve("a")));
      b.store(Store.at(folder.resolve("b")));
    }
    options = folder == null ? SendOptions.DEFAULT : SendOptions.DEFAULT.untilStored();
    receiver = b.start();
    receiver.subscribe(
        "c",
        message -> {
          messages.check(message.payload());
          slots.release();
        });
    sender = a.peer("b", "127.0.0.1:" + receiver.address().getPort()).start();
  }

  @Override
  public double run(double seconds) throws InterruptedException, IOException {
    long sent = 0;
    long startNs = System.nanoTime();
    for (; System.nanoTime() - startNs < (long) (seconds * 1e9); sent++) {
      acquire(1);
      sender.send("b", "c", messages.next(), options);
    }
    acquire(IN_FLIGHT);
    slots.release(IN_FLIGHT);
    return sent * 1e9 / (System.nanoTime() - startNs);
  }

  private void acquire(int count) throws InterruptedException, IOException {
    if (!slots.tryAcquire(count, TIMEOUT_SECONDS, TimeUnit.SECONDS)) {
      throw new IOException("a message was lost or came out of order");
    }
  }

  @Override
  public void close() {
    sender.close();
    receiver.close();
  }
}
