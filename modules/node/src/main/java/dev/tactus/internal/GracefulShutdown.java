package dev.tactus.internal;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.receive.Dispatcher;
import dev.tactus.internal.send.AdmissionControl;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Drains a closing node, and decides when it may stop. Handlers keep running while sends are
 * unconfirmed, or two nodes that close together would wait for each other. They stop halfway
 * through the timeout at the latest, which leaves time for their last confirmations. For the I/O
 * thread.
 */
final class GracefulShutdown {
  private static final Logger LOG = LoggerFactory.getLogger(GracefulShutdown.class);

  private final Endpoint endpoint;
  private final IoScheduler scheduler;
  private final AdmissionControl admission;
  private final Dispatcher dispatcher;
  private final Runnable onFinished;
  private final List<Future<?>> timers = new ArrayList<>();
  private long deadlineNs = Time.NEVER;
  private boolean finished;

  GracefulShutdown(
      Endpoint endpoint,
      IoScheduler scheduler,
      AdmissionControl admission,
      Dispatcher dispatcher,
      Runnable onFinished) {
    this.endpoint = endpoint;
    this.scheduler = scheduler;
    this.admission = admission;
    this.dispatcher = dispatcher;
    this.onFinished = onFinished;
  }

  /** Starts the drain, or shortens it. */
  void begin(long timeoutNs) {
    long nowNs = NanoClock.nowNs();
    if (finished || nowNs + timeoutNs >= deadlineNs) {
      return;
    }
    deadlineNs = nowNs + timeoutNs;
    endpoint.drain(nowNs);
    timers.add(scheduler.executeAfter(timeoutNs / 2, dispatcher::stop));
    timers.add(scheduler.executeAfter(timeoutNs, () -> {}));
    scheduler.afterEachCycle(this::check);
  }

  void onSocketClosed() {
    if (!finished) {
      LOG.warn("The node is stopping, because its event loop has ended or its socket was closed");
      finish();
    }
  }

  /** Stops now, whatever is left. */
  private void finish() {
    if (!finished) {
      finished = true;
      timers.forEach(timer -> timer.cancel(false));
      admission.terminate();
      dispatcher.stop();
      onFinished.run();
    }
  }

  private void check() {
    if (admission.isIdle()) {
      dispatcher.stop();
    }
    // The order matters: what the last handler sent or confirmed must be seen. Once admission is
    // idle, only stored messages can be unconfirmed, and those need not wait for peers that are
    // down.
    boolean done =
        dispatcher.isStopped()
            && admission.isIdle()
            && scheduler.isIdle()
            && endpoint.isDrainedTowardLivePeers();
    if (done || NanoClock.nowNs() >= deadlineNs) {
      finish();
    }
  }
}
