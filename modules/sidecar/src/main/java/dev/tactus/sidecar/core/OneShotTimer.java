package dev.tactus.sidecar.core;

import io.netty.util.concurrent.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A timer on the sidecar's loop that has at most one task pending. */
public final class OneShotTimer {
  private final SidecarContext hub;
  private @Nullable Future<?> pending;

  public OneShotTimer(SidecarContext hub) {
    this.hub = hub;
  }

  /** Runs this task after this time, in place of the one that was set. */
  public void set(Duration time, Runnable task) {
    clear();
    pending = hub.after(time, task);
  }

  public void clear() {
    if (pending != null) {
      pending.cancel(false);
      pending = null;
    }
  }
}
