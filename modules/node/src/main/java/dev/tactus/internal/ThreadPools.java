package dev.tactus.internal;

import dev.tactus.internal.threads.WorkerPool;
import dev.tactus.protocol.api.Time;

/**
 * A node's threads other than its I/O thread. Separate pools keep one kind from starving another.
 */
record ThreadPools(WorkerPool handlers, WorkerPool callbacks, WorkerPool resolver) {
  private static final int CALLBACK_THREADS = 256;

  /** One more than for host names, for listing the interfaces. */
  private static final int RESOLVER_THREADS = AsyncResolver.MAX_RUNNING + 1;

  /** How long a handler or a look-up may outlast its node before it is interrupted. */
  private static final long GRACE_NS = Time.SECOND;

  static ThreadPools of(NodeConfig config) {
    String prefix = "tactus-" + config.name;
    return new ThreadPools(
        new WorkerPool(prefix + "-handler", config.maxHandlerThreads),
        new WorkerPool(prefix + "-callback", CALLBACK_THREADS),
        new WorkerPool(prefix + "-lookup", RESOLVER_THREADS));
  }

  void shutdown() {
    // Callbacks are the application's own work, so they are never interrupted.
    callbacks.shutdown();
    handlers.shutdown();
    handlers.interruptAfter(GRACE_NS);
    resolver.shutdown();
    resolver.interruptAfter(GRACE_NS);
  }
}
