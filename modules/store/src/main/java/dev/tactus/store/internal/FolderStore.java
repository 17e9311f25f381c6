package dev.tactus.store.internal;

import dev.tactus.internal.spi.StorageProvider;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.Store;
import dev.tactus.store.StoreStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The {@link Store} that users hold. One node after another may open it. */
public final class FolderStore implements Store, StorageProvider {
  private static final int MOST_LETTERS_LISTED = 1000;

  /**
   * With less, the shares of peers and dead letters could leave no room for the largest message.
   */
  private static final int LEAST_MESSAGES = 4;

  private final StoreSettings settings;
  private volatile @Nullable OpenStore open;

  public FolderStore(StoreSettings settings) {
    this.settings = settings;
  }

  @Override
  public StorageStage open(String node, Limits limits) {
    if (settings.maxBytes() < (long) LEAST_MESSAGES * limits.largestAcceptable()) {
      throw new IllegalArgumentException(
          ("the store's limit of %d bytes is less than four times the largest message of %d bytes;"
                  + " raise the one or lower the other")
              .formatted(settings.maxBytes(), limits.largestAcceptable()));
    }
    try {
      OpenStore opened = OpenStore.open(settings, node, limits);
      open = opened;
      return opened;
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  @Override
  public StoreStatus status() {
    return running().status();
  }

  @Override
  public CompletableFuture<List<DeadLetter>> deadLetters(long afterId, int limit) {
    if (limit < 1 || limit > MOST_LETTERS_LISTED) {
      throw new IllegalArgumentException(
          "the limit must be from 1 to " + MOST_LETTERS_LISTED + ", but is " + limit);
    }
    return running().errands().list(afterId, limit);
  }

  @Override
  public CompletableFuture<Optional<byte[]>> deadLetterPayload(long id) {
    return running().errands().payload(id);
  }

  @Override
  public CompletableFuture<Boolean> resendDeadLetter(long id) {
    return running().errands().resend(id);
  }

  @Override
  public CompletableFuture<Boolean> dropDeadLetter(long id) {
    return running().errands().drop(id);
  }

  @Override
  public CompletableFuture<Long> discardOutbox(String peer) {
    return running().errands().discard(Names.check("peer", peer));
  }

  private OpenStore running() {
    OpenStore store = open;
    if (store == null || !store.isRunning()) {
      throw new IllegalStateException("no running node has the store in " + settings.folder());
    }
    return store;
  }
}
