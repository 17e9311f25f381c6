package dev.tactus.store.internal;

import dev.tactus.internal.spi.StorageProvider;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.Store;
import dev.tactus.store.StoreStatus;
import dev.tactus.store.internal.disk.Database;
import dev.tactus.store.internal.disk.SqliteErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Store} that users hold. One node after another may open it.
 *
 * <p>Threads: any thread may call it. It publishes the open stage in a volatile field.
 */
public final class FolderStore implements Store, StorageProvider {
  private static final int MAX_LETTERS_LISTED = 1000;

  /** With fewer, the shares of peers and dead letters could leave the largest message no room. */
  private static final int MIN_MESSAGES = 4;

  private final StoreSettings settings;
  private volatile @Nullable DurableStage open;

  public FolderStore(StoreSettings settings) {
    this.settings = settings;
  }

  @Override
  public StorageStage open(String node, Limits limits) {
    if (settings.maxBytes() < (long) MIN_MESSAGES * limits.largestAcceptable()) {
      throw new IllegalArgumentException(
          ("the store's limit of %d bytes is less than four times the largest message of %d bytes;"
                  + " raise the one or lower the other")
              .formatted(settings.maxBytes(), limits.largestAcceptable()));
    }
    try {
      Database database = Database.open(settings.folder(), node);
      try {
        DurableStage opened = new DurableStage(settings, database, limits);
        open = opened;
        return opened;
      } catch (SQLException | RuntimeException | Error e) {
        try (database) {
          throw e;
        } catch (SQLException failure) {
          throw new IOException(SqliteErrors.describe(settings.folder(), failure), failure);
        }
      }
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
    if (limit < 1 || limit > MAX_LETTERS_LISTED) {
      throw new IllegalArgumentException(
          "the limit must be from 1 to " + MAX_LETTERS_LISTED + ", but is " + limit);
    }
    return running().admin.submit(admin -> List.copyOf(admin.deadLetters.list(afterId, limit)));
  }

  @Override
  public CompletableFuture<Optional<byte[]>> deadLetterPayload(long id) {
    return running()
        .admin
        .submit(admin -> admin.deadLetters.find(id).map(row -> row.bytes().payload()));
  }

  @Override
  public CompletableFuture<Boolean> resendDeadLetter(long id) {
    return running().admin.submit(admin -> admin.resend(id));
  }

  @Override
  public CompletableFuture<Boolean> dropDeadLetter(long id) {
    return running().admin.submit(admin -> admin.drop(id));
  }

  @Override
  public CompletableFuture<Long> discardOutbox(String peer) {
    AdminOperations operations = running().admin;
    Names.check("peer", peer);
    running().unlistedPeers.stopExpecting(peer);
    return operations.submit(admin -> admin.discardOutbox(peer));
  }

  /** Whether an unlisted peer has called an earlier process, and not yet this one. */
  public boolean expectsCall(String peer) {
    DurableStage store = open;
    return store != null && store.unlistedPeers.isExpected(peer);
  }

  private DurableStage running() {
    DurableStage store = open;
    if (store == null || !store.isRunning()) {
      throw new IllegalStateException("no running node has the store in " + settings.folder());
    }
    return store;
  }
}
