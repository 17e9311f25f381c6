package dev.tactus.store.internal;

import dev.tactus.internal.spi.Confirmer;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.DeadLetterTable;
import java.util.concurrent.CompletableFuture;

/**
 * A stored batch while the application has it.
 *
 * <p>Threads: the writer delivers it. Any thread may acknowledge, which only posts a command to the
 * writer. It is immutable.
 */
final class InboxDelivery implements Delivery.Origin, Confirmer {
  private static final int MAX_REASON_CHARS = 200;

  private final InboxQueue queue;
  private final WriterContext ctx;
  private final StoredBatch batch;

  InboxDelivery(InboxQueue queue, StoredBatch batch) {
    this.queue = queue;
    this.batch = batch;
    ctx = queue.ctx;
  }

  void deliver() {
    long sequence = batch.first().sequence();
    long deadlineNs = ctx.clock.toNode(batch.first().deadlineNs());
    var delivery =
        new Delivery(
            this, sequence, batch.payloads(), batch.hasMetadata(), batch.marked(), deadlineNs, 0);
    ctx.node().application().deliver(delivery, this);
  }

  @Override
  public String sender() {
    return queue.key.peer();
  }

  @Override
  public long epoch() {
    return batch.first().epoch();
  }

  @Override
  public String channel() {
    return queue.key.channel();
  }

  @Override
  public boolean ordered() {
    return true;
  }

  @Override
  public RetryPolicy retryPolicy() {
    return ctx.settings.retryPolicy();
  }

  @Override
  public void confirm(Delivery delivery, int from, int to) {
    release(from, to, () -> queue.delete(batch, from, to));
  }

  @Override
  public void reject(Delivery delivery, int index, String reason) {
    int chars = Math.min(reason.codePointCount(0, reason.length()), MAX_REASON_CHARS);
    String detail = reason.substring(0, reason.offsetByCodePoints(0, chars));
    fail(index, new DeadLetterTable.Cause(DeadLetter.Reason.REJECTED, detail, true));
  }

  @Override
  public void expire(Delivery delivery, int index) {
    String detail = "the deadline passed before the application had finished with it";
    fail(index, new DeadLetterTable.Cause(DeadLetter.Reason.EXPIRED, detail, true));
  }

  @Override
  public void onRetry(Delivery delivery) {
    ctx.node().ioThread().execute(() -> ctx.node().endpoint().countHandlerRetry(sender()));
  }

  @Override
  public boolean keepsPayloads() {
    return true;
  }

  @Override
  public CompletableFuture<Void> recorded() {
    return ctx.commands.request(
        future -> {
          ctx.commitWaiters.add(future);
          ctx.commitWithin(0);
        },
        "the node closed first, so the message will be delivered again");
  }

  private void fail(int index, DeadLetterTable.Cause cause) {
    release(index, index + 1, () -> queue.fail(batch.row(index), cause));
  }

  private void release(int from, int to, Runnable outcome) {
    ctx.commands.post(
        () -> {
          queue.release(batch, from, to);
          outcome.run();
        });
  }
}
