package dev.tactus.internal.receive;

import dev.tactus.Handler;
import dev.tactus.Message;
import dev.tactus.PendingMessage;
import dev.tactus.Reply;
import dev.tactus.RequestHandler;
import dev.tactus.SendException;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Delivery;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls the application's handler, and turns a return or an exception into a verdict.
 *
 * <p>Threads: it serves several streams at once, each on its own thread. Any thread may cancel it.
 */
abstract class HandlerSubscription {
  private static final Logger LOG = LoggerFactory.getLogger(HandlerSubscription.class);

  final boolean onIoThread;
  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private volatile boolean active = true;

  /** Its threads, if it takes messages in no order. It is set before the subscription begins. */
  @Nullable ConcurrentHandlers concurrent;

  private HandlerSubscription(boolean onIoThread) {
    this.onIoThread = onIoThread;
  }

  static HandlerSubscription confirming(
      Handler<? super Message> handler, boolean onIoThread, IoScheduler scheduler) {
    return new HandlerSubscription(onIoThread) {
      @Override
      void handleNext(InboundBatch batch) {
        int index = batch.take();
        try {
          handler.handle(new InboundMessage(batch, index));
        } catch (Throwable thrown) {
          onThrown(batch, index, thrown);
          return;
        }
        batch.markHandled();
        if (!onIoThread) {
          batch.confirmSoon(scheduler);
        }
      }
    };
  }

  static HandlerSubscription confirmingLater(
      Handler<? super PendingMessage> handler, boolean onIoThread) {
    return new HandlerSubscription(onIoThread) {
      @Override
      void handleNext(InboundBatch batch) {
        UnconfirmedMessage message = new UnconfirmedMessage(batch, batch.take());
        try {
          handler.handle(message);
        } catch (Throwable thrown) {
          logFailure(batch.delivery, thrown);
          if (message.trySettle()) {
            onThrown(batch, message.index, thrown);
          }
        }
      }
    };
  }

  static HandlerSubscription responding(RequestHandler responder, boolean onIoThread) {
    return new HandlerSubscription(onIoThread) {
      @Override
      void handleNext(InboundBatch batch) {
        int index = batch.take();
        Reply reply;
        try {
          reply =
              Objects.requireNonNull(
                  responder.respond(new InboundMessage(batch, index)),
                  "the responder returned null");
        } catch (Throwable thrown) {
          onThrown(batch, index, thrown);
          return;
        }
        batch.skipTaken();
        try {
          batch.confirmer.reply(batch.delivery, index, reply, true);
        } catch (SendException refusal) {
          logFailure(batch.delivery, refusal);
        }
      }
    };
  }

  /** Handles the batch's messages until none is left, a retry backs off, or it is cancelled. */
  final void handle(InboundBatch batch) {
    batch.skipTaken();
    while (active && !batch.isBackingOff() && batch.hasNext()) {
      if (!batch.dropNextIfUnwanted()) {
        handleNext(batch);
      }
      // A handler that leaves its thread interrupted would make each later one fail as it blocks.
      Thread.interrupted();
    }
    batch.confirmHandled();
  }

  /**
   * Has the streams that wait for one of its threads dispatched anew, under the dispatcher's lock.
   */
  final void returnStreams() {
    if (concurrent != null) {
      concurrent.returnStreams();
    }
  }

  final void cancel() {
    active = false;
  }

  abstract void handleNext(InboundBatch batch);

  final void onThrown(InboundBatch batch, int index, Throwable thrown) {
    logFailure(batch.delivery, thrown);
    if (batch.scheduleRetry()) {
      batch.confirmer.onRetry(batch.delivery);
    } else {
      batch.skipTaken();
      batch.confirmer.reject(batch.delivery, index, UserCode.describe(thrown));
    }
  }

  final void logFailure(Delivery delivery, Throwable thrown) {
    if (logLimiter.allows()) {
      Delivery.Origin origin = delivery.origin();
      UserCode.warn(
          LOG,
          "The handler threw on a message from '%s' on channel '%s'"
              .formatted(origin.sender(), origin.channel()),
          thrown);
    }
  }
}
