package dev.tactus.cli.node;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Feeds an input into a bulk sender, until the input ends, a message fails or it is stopped. */
final class Transfer {
  /** Gives its messages to a sink. */
  interface Input {
    void feed(Lines.Sink sink) throws IOException;
  }

  private record Failure(long index, SendException cause) {}

  private final BulkSender sender;
  private final CompletableFuture<Void> inputOver = new CompletableFuture<>();
  private volatile @Nullable Exception inputError;
  private volatile boolean refused;
  private @Nullable Failure first;

  Transfer(BulkSender sender) {
    this.sender = sender.onFailure((index, count, cause) -> failed(index, cause));
  }

  /** Reads on a thread of its own, since a read of standard input cannot be interrupted. */
  void start(Input input) {
    Thread reader = new Thread(() -> read(input), "tactus-input");
    reader.setDaemon(true);
    reader.start();
  }

  /** Completes once no more messages will be taken from the input. */
  CompletableFuture<Void> inputOver() {
    return inputOver;
  }

  /** Throws what ended the input early, if anything did. */
  void checkInput() throws IOException {
    if (inputError instanceof IOException unreadable) {
      throw new IOException("cannot read the input: " + unreadable.getMessage(), unreadable);
    }
    if (inputError instanceof RuntimeException wrong) {
      throw wrong;
    }
  }

  /** Says in one line what failed, once the node has closed. */
  synchronized Optional<String> failure() throws InterruptedException {
    // The sender counts a failure before its listener, on another thread, hears of it.
    while (first == null && sender.failed() > 0) {
      wait();
    }
    if (first == null) {
      return Optional.empty();
    }
    long uncounted = refused ? 1 : 0;
    long total = sender.sent() + uncounted;
    String what =
        total == 1
            ? "the message failed"
            : "%d of %d messages failed, first line %d"
                .formatted(sender.failed() + uncounted, total, first.index() + 1);
    String fate = first.cause().mayHaveBeenDelivered() ? "may have been" : "was not";
    return Optional.of(what + ", which " + fate + " delivered: " + first.cause().getMessage());
  }

  private void read(Input input) {
    try {
      input.feed(this::send);
    } catch (SendException refusal) {
      refused = true;
      failed(sender.sent(), refusal);
    } catch (IOException | RuntimeException e) {
      inputError = e;
    } finally {
      inputOver.complete(null);
    }
  }

  private boolean send(byte[] bytes, int offset, int length) {
    if (inputOver.isDone()) {
      return false;
    }
    sender.send(bytes, offset, length);
    return true;
  }

  private synchronized void failed(long index, SendException cause) {
    if (first == null || index < first.index()) {
      first = new Failure(index, cause);
    }
    notifyAll();
    inputOver.complete(null);
  }
}
