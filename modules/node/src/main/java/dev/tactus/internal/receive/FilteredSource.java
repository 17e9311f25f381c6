package dev.tactus.internal.receive;

import dev.tactus.Handler;
import dev.tactus.Message;
import dev.tactus.PendingMessage;
import dev.tactus.RequestHandler;
import dev.tactus.Source;
import dev.tactus.Subscription;
import dev.tactus.internal.input.Preconditions;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.observe.Observations;
import dev.tactus.protocol.api.Names;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;

/**
 * The public view of the {@link Dispatcher}, narrowed by a filter. A concurrency of 0 keeps the
 * order of each stream.
 */
record FilteredSource(
    Dispatcher dispatcher,
    IoScheduler scheduler,
    Observations observations,
    ChannelFilter filter,
    boolean ioThread,
    int concurrency)
    implements Source {
  FilteredSource {
    if (ioThread && concurrency > 0) {
      throw new IllegalArgumentException(
          "handlers on the I/O thread cannot run concurrently; drop either onIoThread or concurrently");
    }
  }

  @Override
  public Source on(String channel) {
    ChannelFilter narrower = new ChannelFilter(filter.sender(), Names.check("channel", channel));
    return new FilteredSource(dispatcher, scheduler, observations, narrower, ioThread, concurrency);
  }

  @Override
  public Source from(String sender) {
    ChannelFilter narrower = new ChannelFilter(Names.check("sender", sender), filter.channel());
    return new FilteredSource(dispatcher, scheduler, observations, narrower, ioThread, concurrency);
  }

  @Override
  public Source onIoThread() {
    return new FilteredSource(dispatcher, scheduler, observations, filter, true, concurrency);
  }

  @Override
  public Source concurrently(int handlers) {
    Preconditions.within("the number of concurrent handlers", handlers, 1, Integer.MAX_VALUE);
    return new FilteredSource(dispatcher, scheduler, observations, filter, ioThread, handlers);
  }

  @Override
  public Subscription respond(RequestHandler responder) {
    RequestHandler observed = observations.aroundResponder(Objects.requireNonNull(responder));
    return dispatcher.subscribe(
        filter, HandlerSubscription.responding(observed, ioThread), concurrency);
  }

  @Override
  public Subscription subscribe(Handler<? super Message> handler) {
    Handler<? super Message> observed =
        observations.<Message>around(Objects.requireNonNull(handler));
    return dispatcher.subscribe(
        filter, HandlerSubscription.confirming(observed, ioThread, scheduler), concurrency);
  }

  @Override
  public Subscription subscribeConfirmingLater(Handler<? super PendingMessage> handler) {
    Handler<? super PendingMessage> observed =
        observations.<PendingMessage>around(Objects.requireNonNull(handler));
    return dispatcher.subscribe(
        filter, HandlerSubscription.confirmingLater(observed, ioThread), concurrency);
  }

  @Override
  public Optional<PendingMessage> pull(Duration wait) throws InterruptedException {
    long waitNs = NanoClock.toNs(wait);
    if (waitNs > 0 && scheduler.isIoThread()) {
      throw new IllegalStateException("waiting in a pull on the I/O thread would stop the node");
    }
    return Optional.ofNullable(dispatcher.pull(filter, waitNs));
  }
}
