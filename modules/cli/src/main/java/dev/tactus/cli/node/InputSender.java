package dev.tactus.cli.node;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Feeds an input into a bulk sender, until the input ends or a message fails.
 *
 * <p>Threads: {@code tactus-input} reads and sends, and then completes {@code inputDone}, which the
 * command's thread waits on. Failures come from the node's callback thread. This object's lock
 * guards the first failure, and {@link #failure} waits on it. The other shared fields are volatile.
 */
public final class InputSender {
  /** Gives its messages to a sink. */
  public interface Input {
    void feed(LineSplitter.Sink sink) throws IOException;
  }

  private record Failure(long index, SendException cause) {}

  private final BulkSender sender;
  private final CompletableFuture<Void> inputDone = new CompletableFuture<>();
  private volatile @Nullable Exception inputError;
  private volatile boolean refused;
  private @Nullable Failure firstFailure;

  public InputSender(BulkSender sender) {
    this.sender = sender.onFailure((index, count, cause) -> onFailure(index, cause));
  }

  /** Reads on a thread of its own, since a read of standard input cannot be interrupted. */
  public void start(Input input) {
    Thread reader = new Thread(() -> read(input), "tactus-input");
    reader.setDaemon(true);
    reader.start();
  }

  /** Completes once no more messages will be taken from the input. */
  public CompletableFuture<Void> inputDone() {
    return inputDone;
  }

  /** Throws what ended the input early, if anything did. */
  public void throwInputError() throws IOException {
    if (inputError instanceof IOException unreadable) {
      throw new IOException("cannot read the input: " + unreadable.getMessage(), unreadable);
    }
    if (inputError instanceof RuntimeException wrong) {
      throw wrong;
    }
  }

  /** Says in one line what failed, once the node has closed. */
  public synchronized Optional<String> failure() throws InterruptedException {
    // The sender counts a failure before its listener, on another thread, is called.
    while (firstFailure == null && sender.failed() > 0) {
      wait();
    }
    if (firstFailure == null) {
      return Optional.empty();
    }
    long uncounted = refused ? 1 : 0;
    long total = sender.sent() + uncounted;
    String what =
        total == 1
            ? "the message failed"
            : "%d of %d messages failed, first line %d"
                .formatted(sender.failed() + uncounted, total, firstFailure.index() + 1);
    String certainty = firstFailure.cause().mayHaveBeenDelivered() ? "may have been" : "was not";
    return Optional.of(
        what + ", which " + certainty + " delivered: " + firstFailure.cause().getMessage());
  }

  private void read(Input input) {
    try {
      input.feed(this::send);
    } catch (SendException refusal) {
      refused = true;
      onFailure(sender.sent(), refusal);
    } catch (IOException | RuntimeException e) {
      inputError = e;
    } finally {
      inputDone.complete(null);
    }
  }

  private boolean send(byte[] bytes, int offset, int length) {
    if (inputDone.isDone()) {
      return false;
    }
    sender.send(bytes, offset, length);
    return true;
  }

  private synchronized void onFailure(long index, SendException cause) {
    if (firstFailure == null || index < firstFailure.index()) {
      firstFailure = new Failure(index, cause);
    }
    notifyAll();
    inputDone.complete(null);
  }
}
