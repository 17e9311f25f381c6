package dev.tactus.internal.receive;

import dev.tactus.Reply;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A message that was leased to a consumer. A verdict counts even after the lease has ended. Use it
 * on the {@link LeaseTable}'s thread only; the {@link Dispatcher}'s lock guards its fields.
 */
public final class Lease extends UnconfirmedMessage {
  final ChannelQueue stream;
  final long order;
  final String key;
  final long arrivedNs;
  @Nullable LeaseConsumer holder;

  /** Its id, once {@link LeaseTable#find} knows it by that. */
  @Nullable String receipt;

  boolean released;
  boolean settled;

  private final LeaseTable table;

  /** Takes the next message of the stream's first batch. */
  Lease(LeaseTable table, ChannelQueue stream, long order, String key) {
    super(stream.head(), stream.head().take());
    this.table = table;
    this.stream = stream;
    this.order = order;
    this.key = key;
    arrivedNs = stream.head().arrivedNs;
    stream.removeHeadIfConsumed();
  }

  /** Returns who holds it, or null once its lease has ended. */
  public @Nullable LeaseConsumer holder() {
    return holder;
  }

  /** Returns its ordering key. */
  public String key() {
    return key;
  }

  /** Returns its bytes, with those of its headers. */
  public int size() {
    return delivery.payloads().size(index);
  }

  @Override
  public boolean redelivered() {
    return released || super.redelivered();
  }

  @Override
  public CompletableFuture<Void> confirm() {
    CompletableFuture<Void> recorded = super.confirm();
    table.settle(this);
    return recorded;
  }

  @Override
  public CompletableFuture<Void> reply(Reply reply) {
    CompletableFuture<Void> recorded = super.reply(reply);
    table.settle(this);
    return recorded;
  }

  @Override
  public CompletableFuture<Void> reject(String reason) {
    CompletableFuture<Void> recorded = super.reject(reason);
    table.settle(this);
    return recorded;
  }

  /** For the dispatcher, while the message waits. */
  @Override
  public boolean dropIfExpired() {
    boolean expired = super.dropIfExpired();
    if (expired) {
      table.remove(this);
    }
    return expired;
  }
}
