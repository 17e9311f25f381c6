package dev.tactus.internal;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.receive.Dispatcher;
import dev.tactus.internal.send.NodeSender;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when a closing node may stop. Handlers go on while sends are open, or two nodes that
 * close together would wait for each other. They stop halfway through the timeout at the latest,
 * which leaves time for their last confirmations. For the I/O thread.
 */
final class GracefulShutdown {
  private static final Logger LOG = LoggerFactory.getLogger(GracefulShutdown.class);

  private final Endpoint endpoint;
  private final IoScheduler turns;
  private final NodeSender sender;
  private final Dispatcher router;
  private final Runnable finish;
  private final List<Future<?>> timers = new ArrayList<>();
  private long endNs = Time.NEVER;
  private boolean ended;

  GracefulShutdown(
      Endpoint endpoint, IoScheduler turns, NodeSender sender, Dispatcher router, Runnable finish) {
    this.endpoint = endpoint;
    this.turns = turns;
    this.sender = sender;
    this.router = router;
    this.finish = finish;
  }

  /** Starts the drain, or shortens it. */
  void begin(long timeoutNs) {
    long nowNs = NanoClock.nowNs();
    if (ended || nowNs + timeoutNs >= endNs) {
      return;
    }
    endNs = nowNs + timeoutNs;
    endpoint.drain(nowNs);
    timers.add(turns.executeAfter(timeoutNs / 2, router::stop));
    timers.add(turns.executeAfter(timeoutNs, () -> {}));
    turns.afterEachTurn(this::check);
  }

  void onSocketClosed() {
    if (!ended) {
      LOG.warn("A node stops, since its event loop has ended or the system has closed its socket");
      end();
    }
  }

  /** Stops now, whatever is left. */
  private void end() {
    if (!ended) {
      ended = true;
      timers.forEach(timer -> timer.cancel(false));
      sender.end();
      router.stop();
      finish.run();
    }
  }

  private void check() {
    if (sender.isIdle()) {
      router.stop();
    }
    // In this order, so that what a last handler sent or confirmed is seen.
    // Once the sender is idle, only stored messages can be open, and they need not wait for the
    // absent.
    boolean done =
        router.isStopped()
            && sender.isIdle()
            && turns.isIdle()
            && endpoint.isDrainedTowardLivePeers();
    if (done || NanoClock.nowNs() >= endNs) {
      end();
    }
  }
}
