package dev.tactus.internal;

import dev.tactus.internal.threads.WorkerPool;
import dev.tactus.protocol.api.Time;

/** A node's threads beside its I/O thread. They are apart, so that no kind can starve another. */
record ThreadPools(WorkerPool handlers, WorkerPool callbacks, WorkerPool lookUps) {
  private static final int CALLBACK_THREADS = 256;

  /** One more than for host names, for listing the interfaces. */
  private static final int LOOK_UP_THREADS = AsyncResolver.MOST_RUNNING + 1;

  /** How long a handler or a look-up may outlast its node before it is interrupted. */
  private static final long GRACE_NS = Time.SECOND;

  static ThreadPools of(NodeConfig config) {
    String prefix = "tactus-" + config.name;
    return new ThreadPools(
        new WorkerPool(prefix + "-handler", config.maxHandlerThreads),
        new WorkerPool(prefix + "-callback", CALLBACK_THREADS),
        new WorkerPool(prefix + "-lookup", LOOK_UP_THREADS));
  }

  void retire() {
    // A callback is the application's own work, and runs on. What the others do no longer counts.
    callbacks.retire();
    handlers.retire();
    handlers.interruptAfter(GRACE_NS);
    lookUps.retire();
    lookUps.interruptAfter(GRACE_NS);
  }
}
