package dev.tactus.internal.receive;

import dev.tactus.Handler;
import dev.tactus.Message;
import dev.tactus.PendingMessage;
import dev.tactus.Source;
import dev.tactus.Subscription;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Names;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;

/** The public view of the {@link Dispatcher}, narrowed by a filter. */
record FilteredSource(
    Dispatcher dispatcher, IoScheduler scheduler, ChannelFilter filter, boolean ioThread)
    implements Source {
  @Override
  public Source on(String channel) {
    ChannelFilter narrower = new ChannelFilter(filter.sender(), Names.check("channel", channel));
    return new FilteredSource(dispatcher, scheduler, narrower, ioThread);
  }

  @Override
  public Source from(String sender) {
    ChannelFilter narrower = new ChannelFilter(Names.check("sender", sender), filter.channel());
    return new FilteredSource(dispatcher, scheduler, narrower, ioThread);
  }

  @Override
  public Source onIoThread() {
    return new FilteredSource(dispatcher, scheduler, filter, true);
  }

  @Override
  public Subscription subscribe(Handler<? super Message> handler) {
    Objects.requireNonNull(handler);
    return dispatcher.subscribe(
        filter, HandlerSubscription.confirming(handler, ioThread, scheduler));
  }

  @Override
  public Subscription subscribeConfirmingLater(Handler<? super PendingMessage> handler) {
    Objects.requireNonNull(handler);
    return dispatcher.subscribe(filter, HandlerSubscription.confirmingLater(handler, ioThread));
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
