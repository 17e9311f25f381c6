package dev.tactus.store.internal;

import dev.tactus.internal.spi.Acknowledger;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Consecutive stored messages in the application's hands. It brings their verdicts to the clerk.
 */
final class Offer implements Delivery.Origin, Acknowledger {
  private static final int MOST_REASON_CHARS = 200;

  private final InLine line;
  private final Desk desk;
  private final List<Entry> entries;
  private final Recorder recorder;

  Offer(InLine line, List<Entry> entries, Recorder recorder) {
    this.line = line;
    this.entries = entries;
    this.recorder = recorder;
    desk = line.desk;
  }

  /** Hands the messages to the application. */
  void make() {
    Entry first = entries.get(0);
    PackedPayloads payloads = PackedPayloads.of(entries.stream().map(Entry::payload).toList());
    long deadlineNs = desk.clock.toNode(first.deadlineNs());
    desk.host()
        .application()
        .deliver(
            new Delivery(this, first.sequence(), payloads, line.isMarked(first), deadlineNs, 0),
            this);
  }

  @Override
  public String sender() {
    return line.address.peer();
  }

  @Override
  public long epoch() {
    return entries.get(0).epoch();
  }

  @Override
  public String channel() {
    return line.address.channel();
  }

  @Override
  public boolean ordered() {
    return true;
  }

  @Override
  public void confirm(Delivery delivery, int from, int to) {
    desk.mailbox.post(
        () -> {
          for (Entry entry : entries.subList(from, to)) {
            line.release(entry.cost());
            line.finish(entry.position(), entry.cost());
          }
        });
  }

  @Override
  public void reject(Delivery delivery, int index, String reason) {
    String words = reason.substring(0, Math.min(reason.length(), MOST_REASON_CHARS));
    bury(index, new DeadLetters.Death(DeadLetter.Reason.REJECTED, words, true));
  }

  @Override
  public void expire(Delivery delivery, int index) {
    String words = "the deadline passed before the application had finished with it";
    bury(index, new DeadLetters.Death(DeadLetter.Reason.EXPIRED, words, true));
  }

  @Override
  public void onRetry(Delivery delivery) {
    desk.host().ioThread().execute(() -> desk.host().endpoint().countHandlerRetry(sender()));
  }

  @Override
  public boolean keepsPayloads() {
    return true;
  }

  @Override
  public RetryPolicy retryPolicy() {
    return desk.settings.retryPolicy();
  }

  @Override
  public CompletableFuture<Void> recorded() {
    return recorder.next();
  }

  private void bury(int index, DeadLetters.Death death) {
    desk.mailbox.post(
        () -> {
          line.release(entries.get(index).cost());
          line.bury(entries.get(index), death);
        });
  }
}
