package dev.tactus.store;

import dev.tactus.internal.input.Preconditions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.store.internal.FolderStore;
import dev.tactus.store.internal.StoreSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.OptionalInt;

/**
 * Describes a {@link Store}. A value that is out of range gets an {@link IllegalArgumentException}
 * at once.
 */
public final class StoreBuilder {
  private final Path folder;
  private long maxBytes = 4L << 30;
  private int maxAttempts = 5;
  private Duration retryDelay = Duration.ofSeconds(1);
  private OptionalInt maxDeadLetters = OptionalInt.empty();
  private InstantSource wallClock = InstantSource.system();

  StoreBuilder(Path folder) {
    this.folder = folder.toAbsolutePath();
  }

  /**
   * Limits all that is stored. A message counts as its payload plus 128 bytes. It must be at least
   * four times the node's largest message, or the node does not start. It is from 64 KiB to 16 TiB,
   * and 4 GiB by default.
   */
  public StoreBuilder maxBytes(long bytes) {
    maxBytes = Preconditions.within("the store's maxBytes", bytes, 1 << 16, 1L << 44);
    return this;
  }

  /**
   * Sets how often a handler may throw on a message before it is a dead letter. The default is 5.
   * This and {@link #retryDelay} hold for what this node receives, and for what it sends to a node
   * without a store.
   */
  public StoreBuilder maxAttempts(int attempts) {
    maxAttempts = (int) Preconditions.within("maxAttempts", attempts, 1, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Sets the pause before the first retry. Each further one is twice as long, up to 64 times this.
   * The default is a second.
   *
   * @throws IllegalArgumentException unless it is from zero to a day
   */
  public StoreBuilder retryDelay(Duration delay) {
    if (delay.isNegative() || delay.compareTo(Duration.ofDays(1)) > 0) {
      throw new IllegalArgumentException("retryDelay must be from zero to a day, but is " + delay);
    }
    retryDelay = delay;
    return this;
  }

  /**
   * Limits the dead letters, which then also take at most an eighth of {@link #maxBytes}. The
   * oldest make way, whatever their reason. It is from 1 to 1,000,000.
   *
   * <p>By default only letters that expired or were not worth sending make way, beyond 10,000 of
   * them. The others stay until they are resent or dropped, and count against their channel's room.
   */
  public StoreBuilder maxDeadLetters(int letters) {
    maxDeadLetters =
        OptionalInt.of((int) Preconditions.within("maxDeadLetters", letters, 1, 1_000_000));
    return this;
  }

  StoreBuilder wallClock(InstantSource clock) {
    wallClock = clock;
    return this;
  }

  /** Returns the store. Nothing touches the folder until a node starts with it. */
  public Store build() {
    return new FolderStore(
        new StoreSettings(
            folder,
            maxBytes,
            new RetryPolicy(maxAttempts, NanoClock.toNs(retryDelay)),
            maxDeadLetters,
            wallClock));
  }
}
