package dev.tactus.store.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The futures that wait for the next commit. They are completed off the clerk's thread. */
final class Recorder {
  private final Desk desk;
  private List<CompletableFuture<Void>> waiting = new ArrayList<>();

  Recorder(Desk desk) {
    this.desk = desk;
  }

  /** Returns a future that completes once all that was posted so far is on disk. For any thread. */
  CompletableFuture<Void> next() {
    CompletableFuture<Void> future = new CompletableFuture<>();
    boolean posted =
        desk.mailbox.post(
            () -> {
              waiting.add(future);
              desk.commitWithin(0);
            });
    if (!posted) {
      future.completeExceptionally(
          new IllegalStateException("the node closed first, so the message will be offered again"));
    }
    return future;
  }

  void onCommitted() {
    completeAll(future -> future.complete(null));
  }

  void onFailed(String words) {
    completeAll(
        future ->
            future.completeExceptionally(new UncheckedIOException(words, new IOException(words))));
  }

  private void completeAll(Consumer<CompletableFuture<Void>> completion) {
    if (!waiting.isEmpty()) {
      List<CompletableFuture<Void>> due = waiting;
      waiting = new ArrayList<>();
      desk.host().callbacks().execute(() -> due.forEach(completion));
    }
  }
}
