package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.store.internal.disk.Entry;
import org.jspecify.annotations.Nullable;

/**
 * A line's unbroken run of messages to the endpoint. Once the endpoint turns one away for a passing
 * cause, it gets none of the later ones, which would overtake it. For the I/O thread.
 */
final class Dispatch {
  private final OutLine line;
  private final StageContext host;
  private @Nullable SendException brokenBy;

  Dispatch(OutLine line) {
    this.line = line;
    host = line.desk.host();
  }

  /** Whether a failure says nothing against the message, which is then sent again later. */
  static boolean isPassing(SendException failure) {
    SendException.Reason reason = failure.reason();
    return reason == SendException.Reason.UNKNOWN_PEER
        || reason == SendException.Reason.TOO_MANY_CHANNELS
        || reason == SendException.Reason.CLOSED;
  }

  /** Wraps a message, on any thread. Running the result sends it. */
  Runnable prepare(Entry entry, Callers.@Nullable Caller caller) {
    return new Stored(entry, caller);
  }

  private final class Stored extends OutboundBatch implements Runnable {
    private final Entry entry;
    private final Callers.@Nullable Caller caller;

    Stored(Entry entry, Callers.@Nullable Caller caller) {
      super(entry.payload(), null, 1, line.desk.clock.toNode(entry.storedNs()));
      this.entry = entry;
      this.caller = caller;
      long epoch = line.desk.epochs.toward(peer(), entry.epoch());
      identify(new MessageBatch.Identity(epoch, entry.sequence(), line.isMarked(entry)));
      expireAt(line.desk.clock.toNode(entry.deadlineNs()));
      valueAt(entry.worth());
      retryBy(line.desk.settings.retryPolicy());
    }

    @Override
    public void run() {
      if (brokenBy == null) {
        host.endpoint().submit(this);
      } else {
        settle(0, 1, brokenBy);
      }
    }

    @Override
    public String peer() {
      return line.address.peer();
    }

    @Override
    public String channel() {
      return line.address.channel();
    }

    @Override
    public void settle(int from, int to, @Nullable SendException failure) {
      if (failure != null && isPassing(failure)) {
        brokenBy = failure;
      }
      line.desk.mailbox.postInTurn(() -> line.onOutcome(entry, failure), host.ioThread());
      if (failure == null && caller != null) {
        // No restart can belie a success, so it does not wait for the disk.
        caller.tell(null);
      }
    }
  }
}
