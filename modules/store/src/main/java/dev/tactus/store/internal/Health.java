package dev.tactus.store.internal;

import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.internal.disk.Mishaps;
import java.nio.file.Path;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows what keeps the store from taking messages, and logs each change. */
final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final Path folder;
  private final LogRateLimiter complaints = new LogRateLimiter();
  private volatile @Nullable String damage;
  private volatile @Nullable String setback;
  private boolean logged;

  Health(Path folder) {
    this.folder = folder;
  }

  @Nullable String trouble() {
    return damage != null ? damage : setback;
  }

  /** Damage does not heal: from then on the store only gives up what it can still read. */
  @Nullable String damage() {
    return damage;
  }

  boolean hasSetback() {
    return setback != null;
  }

  /** Returns the failure in words. */
  String onFailure(Throwable failure) {
    String words = Names.printable(Mishaps.describe(folder, failure));
    if (!Mishaps.isDamage(failure)) {
      onSetback(words, failure instanceof SQLException ? null : failure);
    } else if (damage == null) {
      damage = words;
      LOG.error("No more messages are taken: {}", words);
    }
    return words;
  }

  void onDiskFull(String words) {
    onSetback(Names.printable(words), null);
  }

  void onRecovered() {
    setback = null;
    if (logged) {
      logged = false;
      LOG.info("The store in {} takes messages again", folder);
    }
  }

  private void onSetback(String words, @Nullable Throwable unexpected) {
    setback = words;
    if (complaints.allows()) {
      logged = true;
      LOG.warn("Messages are refused: {}", words, unexpected);
    }
  }
}
