package dev.tactus.store.internal;

import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.internal.disk.SqliteErrors;
import java.nio.file.Path;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Knows what keeps the store from taking messages, and logs each change.
 *
 * <p>Threads: the writer reports, and any thread reads the volatile fields.
 */
final class StoreHealth {
  private static final Logger LOG = LoggerFactory.getLogger(StoreHealth.class);

  private final Path folder;
  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private volatile @Nullable String corruption;
  private volatile @Nullable String transientFault;
  private boolean logged;

  StoreHealth(Path folder) {
    this.folder = folder;
  }

  @Nullable String trouble() {
    return corruption != null ? corruption : transientFault;
  }

  /** Corruption is permanent: from then on the store only delivers what it can still read. */
  @Nullable String corruption() {
    return corruption;
  }

  boolean hasTransientFault() {
    return transientFault != null;
  }

  /** Records a failure, and returns its description. */
  String onFailure(Throwable failure) {
    String detail = Names.printable(SqliteErrors.describe(folder, failure));
    if (!SqliteErrors.isCorruption(failure)) {
      onTransientFault(detail, failure instanceof SQLException ? null : failure);
    } else if (corruption == null) {
      corruption = detail;
      LOG.error("The store accepts no more messages: {}", detail);
    }
    return detail;
  }

  void onRecovered() {
    transientFault = null;
    if (logged) {
      logged = false;
      LOG.info("The store in {} accepts messages again", folder);
    }
  }

  void onTransientFault(String detail, @Nullable Throwable unexpected) {
    transientFault = Names.printable(detail);
    if (logLimiter.allows()) {
      logged = true;
      LOG.warn("The store refuses messages: {}", transientFault, unexpected);
    }
  }
}
