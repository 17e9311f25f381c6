package dev.tactus.store.internal;

import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.Database;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the clerk's parts share. Only the clerk's thread may change it. */
final class Desk {
  /** A deletion that nobody waits for shares the sync of a later write, if one comes this soon. */
  static final long LAZY_NS = 20 * Time.MILLISECOND;

  /** How long a line rests before it tries again what the disk or the endpoint refused. */
  static final long REST_NS = 500 * Time.MILLISECOND;

  final StoreSettings settings;
  final Database database;
  final StoreClock clock;
  final Holdings holdings;
  final Health health;
  final Epochs epochs;
  final Retention retention;
  final Mailbox mailbox = new Mailbox();
  final OpenSends sends = new OpenSends();
  final Watchdog watchdog = new Watchdog(this);

  /** The lines that have something to write or read. */
  final Set<Line> active = new LinkedHashSet<>();

  /** Whether the node is closing. */
  boolean draining;

  /** What the disk last had no room for. It counts as full until it has that much. */
  long refusedBytes;

  private final List<Runnable> forIoThread = new ArrayList<>();
  private volatile @Nullable StageContext host;
  private long commitDueNs = Time.NEVER;

  Desk(StoreSettings settings, Database database) throws SQLException {
    this.settings = settings;
    this.database = database;
    clock = new StoreClock(settings.wallClock(), database.header());
    holdings = new Holdings(settings.maxBytes(), clock, database.header().dead());
    health = new Health(settings.folder());
    epochs = new Epochs(database);
    retention = new Retention(this);
  }

  void attach(StageContext node) {
    host = node;
  }

  StageContext host() {
    return Objects.requireNonNull(host, "the store's node has not started");
  }

  void commitWithin(long delayNs) {
    commitDueNs = delayNs == 0 ? 0 : Math.min(commitDueNs, NanoClock.nowNs() + delayNs);
  }

  long commitDueNs() {
    return commitDueNs;
  }

  void onCommitBegun() {
    commitDueNs = Time.NEVER;
  }

  /** Has the I/O thread do this, together with the rest of the round's work for it. */
  void onIoThread(Runnable action) {
    forIoThread.add(action);
  }

  void flush() {
    if (!forIoThread.isEmpty()) {
      List<Runnable> actions = List.copyOf(forIoThread);
      forIoThread.clear();
      host().ioThread().execute(() -> actions.forEach(Runnable::run));
    }
  }

  /** Returns the failure in words. */
  String onFailure(Throwable failure) {
    database.recover();
    return health.onFailure(failure);
  }
}
