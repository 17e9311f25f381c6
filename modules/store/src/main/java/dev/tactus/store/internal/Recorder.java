package dev.tactus.store.internal;

import dev.tactus.internal.threads.UserCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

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
    completeAll(null);
  }

  void onFailed(String words) {
    completeAll(new UncheckedIOException(words, new IOException(words)));
  }

  private void completeAll(@Nullable Throwable failure) {
    if (!waiting.isEmpty()) {
      List<CompletableFuture<Void>> due = waiting;
      waiting = new ArrayList<>();
      desk.host()
          .callbacks()
          .execute(() -> due.forEach(future -> UserCode.complete(future, failure)));
    }
  }
}
