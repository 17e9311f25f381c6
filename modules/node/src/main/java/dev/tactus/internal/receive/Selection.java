package dev.tactus.internal.receive;

import dev.tactus.Handler;
import dev.tactus.Message;
import dev.tactus.PendingMessage;
import dev.tactus.Source;
import dev.tactus.Subscription;
import dev.tactus.internal.io.Clock;
import dev.tactus.internal.io.Turns;
import dev.tactus.protocol.api.Names;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;

/** The router as the application sees it. */
record Selection(Router router, Turns turns, Filter filter, boolean ioThread) implements Source {
  @Override
  public Source on(String channel) {
    Filter narrower = new Filter(filter.sender(), Names.check("channel", channel));
    return new Selection(router, turns, narrower, ioThread);
  }

  @Override
  public Source from(String sender) {
    Filter narrower = new Filter(Names.check("sender", sender), filter.channel());
    return new Selection(router, turns, narrower, ioThread);
  }

  @Override
  public Source onIoThread() {
    return new Selection(router, turns, filter, true);
  }

  @Override
  public Subscription subscribe(Handler<? super Message> handler) {
    Objects.requireNonNull(handler);
    return router.subscribe(filter, Subscriber.confirming(handler, ioThread, turns));
  }

  @Override
  public Subscription subscribeConfirmingLater(Handler<? super PendingMessage> handler) {
    Objects.requireNonNull(handler);
    return router.subscribe(filter, Subscriber.confirmingLater(handler, ioThread));
  }

  @Override
  public Optional<PendingMessage> pull(Duration wait) throws InterruptedException {
    long waitNs = Clock.toNs(wait);
    if (waitNs > 0 && turns.isIoThread()) {
      throw new IllegalStateException("waiting in a pull on the I/O thread would stop the node");
    }
    return Optional.ofNullable(router.pull(filter, waitNs));
  }
}
