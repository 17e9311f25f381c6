package dev.tactus.store.internal;

import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.Database;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The state that the writer's parts share.
 *
 * <p>Threads: only the writer changes it, so it has no lock. Other threads read the final fields
 * and {@link #node}, and hand work to the writer through {@link #commands}.
 */
final class WriterContext {
  /** A delete that nobody waits for shares the sync of a later write, if one comes this soon. */
  static final long LAZY_COMMIT_NS = 20 * Time.MILLISECOND;

  /** The backoff before retrying what the disk or the endpoint refused. */
  static final long BACKOFF_NS = 500 * Time.MILLISECOND;

  final StoreSettings settings;
  final Database database;
  final StoreClock clock;
  final StoreUsage usage;
  final StoreHealth health;
  final DeadLetterRetention retention;
  final CommandQueue commands = new CommandQueue();
  final OpenSubmissions submissions = new OpenSubmissions();
  final KeyedSends keys = new KeyedSends(this);
  final StallWatchdog watchdog = new StallWatchdog(this);

  /** The queues that have something to write or read. */
  final Set<DurableQueue> active = new LinkedHashSet<>();

  /** The futures that wait for the next commit. */
  final List<CompletableFuture<Void>> commitWaiters = new ArrayList<>();

  long commitDueNs = Time.NEVER;

  /** Whether the node is closing. */
  boolean draining;

  /** What the disk last had no room for. It counts as full until it has that much. */
  long refusedBytes;

  private final List<Runnable> forIoThread = new ArrayList<>();
  private volatile @Nullable StageContext node;

  WriterContext(StoreSettings settings, Database database) {
    this.settings = settings;
    this.database = database;
    clock = new StoreClock(settings.wallClock(), database.header());
    usage = new StoreUsage(settings.maxBytes(), database.header().dead());
    health = new StoreHealth(settings.folder());
    retention = new DeadLetterRetention(this);
  }

  void attach(StageContext started) {
    node = started;
  }

  StageContext node() {
    return Objects.requireNonNull(node, "the store's node has not started");
  }

  void commitWithin(long delayNs) {
    commitDueNs = delayNs == 0 ? 0 : Math.min(commitDueNs, NanoClock.nowNs() + delayNs);
  }

  /** Has the I/O thread do this at the next {@link #flush}, in one task with the others. */
  void onIoThread(Runnable action) {
    forIoThread.add(action);
  }

  void flush() {
    if (!forIoThread.isEmpty()) {
      List<Runnable> actions = List.copyOf(forIoThread);
      forIoThread.clear();
      node().ioThread().execute(() -> actions.forEach(Runnable::run));
    }
  }

  /** Resets the database after a failure, reports it, and returns its description. */
  String onFailure(Throwable failure) {
    database.recover();
    return health.onFailure(failure);
  }

  /** The same, and schedules a commit, which will show whether the disk works again. */
  String backOff(Throwable failure) {
    commitWithin(BACKOFF_NS);
    return onFailure(failure);
  }
}
