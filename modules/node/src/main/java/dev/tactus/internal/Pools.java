package dev.tactus.internal;

import dev.tactus.internal.threads.Workers;

/** A node's threads beside its I/O thread. They are apart, so that no kind can starve another. */
record Pools(Workers handlers, Workers callbacks, Workers lookUps) {
  private static final int CALLBACK_THREADS = 256;

  static Pools of(NodeConfig config) {
    String prefix = "tactus-" + config.name;
    return new Pools(
        new Workers(prefix + "-handler", config.maxHandlerThreads),
        new Workers(prefix + "-callback", CALLBACK_THREADS),
        new Workers(prefix + "-lookup", LookUps.MOST_RUNNING));
  }

  void retire() {
    handlers.retire();
    callbacks.retire();
    lookUps.retire();
  }
}
