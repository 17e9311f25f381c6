package dev.tactus.sidecar.core;

import io.netty.util.concurrent.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A timer on the sidecar's loop that has at most one task pending. */
public final class OneShotTimer {
  private final SidecarContext sidecar;
  private @Nullable Future<?> pending;

  public OneShotTimer(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  /** Runs this task after this time, in place of the one that was set. */
  public void set(Duration time, Runnable task) {
    cancel();
    pending = sidecar.after(time, task);
  }

  public void cancel() {
    if (pending != null) {
      pending.cancel(false);
      pending = null;
    }
  }
}
