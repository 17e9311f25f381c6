package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The {@link BulkSender}. It appends messages to a chunk, which the I/O thread collects however
 * full it is. So a lone message leaves at once, and under load batches form while that thread is
 * busy. Room is reserved in advance, and what is left of it is released with the last chunk.
 *
 * <p>Threads: any may send, under a spin lock that guards the open chunk. Sealed chunks go to the
 * I/O thread through a lock-free queue. That thread only tries the lock, and comes back later if it
 * is held.
 */
final class ChunkedSender implements BulkSender {
  /** With this much unconfirmed toward a peer, chunks linger so that they fill. */
  private static final long LINGER_ABOVE_BYTES = 1 << 20;

  /** What the bulk senders of a node share. */
  record Shared(
      SendContext context, AdmissionControl admission, ChunkPool pool, LingerQueue lingerQueue) {}

  private final SendContext context;
  private final AdmissionControl admission;
  private final ChunkPool pool;
  private final LingerQueue lingerQueue;
  private final String peer;
  private final String channel;
  private final SendOptions options;
  private final BulkOutcomes outcomes;
  private final AtomicLong unconfirmedBytes = new AtomicLong();
  private final Queue<SealedChunk> sealed = new ConcurrentLinkedQueue<>();
  private final Runnable collectAll = this::collectAll;
  private final Runnable collectSealed = this::collectSealed;

  /** Guards what follows. The I/O thread never waits for it. */
  private final SpinLock lock = new SpinLock();

  private final ChunkBuilder builder;
  private long sent;
  private boolean collectScheduled;

  ChunkedSender(Shared shared, String peer, String channel, SendOptions options) {
    context = shared.context();
    admission = shared.admission();
    pool = shared.pool();
    lingerQueue = shared.lingerQueue();
    this.peer = peer;
    this.channel = channel;
    this.options = Objects.requireNonNull(options);
    builder = new ChunkBuilder(pool, admission.largestMessage());
    outcomes = new BulkOutcomes(context.callbacks());
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    if (!append(bytes, offset, length, null)) {
      append(bytes, offset, length, admit(length, builder.prefetchBytes()));
    }
  }

  @Override
  public boolean trySend(byte[] bytes, int offset, int length) {
    if (append(bytes, offset, length, null)) {
      return true;
    }
    Reservation reservation = tryAdmit(length, builder.prefetchBytes());
    return reservation != null && append(bytes, offset, length, reservation);
  }

  @Override
  public BulkSender.Burst burst() {
    return new BurstWriter(this, new ChunkBuilder(pool, admission.largestMessage()));
  }

  @Override
  public CompletableFuture<Void> flush() {
    SendFuture future = new SendFuture(context, peer);
    lock.lock();
    try {
      seal(builder.build());
      outcomes.flush(future);
    } finally {
      lock.unlock();
    }
    context.scheduler().execute(collectAll);
    return future;
  }

  @Override
  public BulkSender onFailure(FailureListener listener) {
    outcomes.listen(Objects.requireNonNull(listener));
    return this;
  }

  @Override
  public long sent() {
    lock.lock();
    try {
      return sent + builder.count();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public long confirmed() {
    return outcomes.confirmed();
  }

  @Override
  public long failed() {
    return outcomes.failed();
  }

  Reservation admit(int length, long ahead) {
    return admission.admit(
        peer, channel, length, ahead, AdmittedBatch.deadlineNs(options, NanoClock.nowNs()));
  }

  @Nullable Reservation tryAdmit(int length, long ahead) {
    return admission.tryAdmit(peer, channel, length, ahead);
  }

  void releaseUnused(@Nullable Reservation unused) {
    if (unused != null) {
      admission.release(unused.account(), unused.bytes());
    }
  }

  /** Sends a burst's chunk, after all that was sent before. */
  void submit(ChunkBuilder.@Nullable Filled filled) {
    if (filled == null) {
      return;
    }
    lock.lock();
    try {
      seal(builder.build());
      // The wait in the burst was the application's choice, and does not use up a deadline.
      seal(new ChunkBuilder.Filled(filled.chunk(), filled.account(), NanoClock.nowNs()));
    } finally {
      lock.unlock();
    }
    context.scheduler().execute(collectSealed);
  }

  /** Returns false, and does nothing, if too little room is reserved. */
  private boolean append(byte[] bytes, int offset, int length, @Nullable Reservation more) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    boolean first;
    lock.lock();
    try {
      if (more != null) {
        builder.addReservation(more);
      }
      if (builder.add(bytes, offset, length)) {
        return true;
      }
      if (!builder.hasRoomFor(length)) {
        return false;
      }
      seal(builder.build());
      builder.open(length);
      builder.add(bytes, offset, length);
      first = !collectScheduled;
      collectScheduled = true;
    } finally {
      lock.unlock();
    }
    scheduleCollect(first);
    return true;
  }

  /** Has the sealed chunks collected, and the open one if it is the first since a collection. */
  private void scheduleCollect(boolean first) {
    if (first && unconfirmedBytes.get() * builder.channels() < LINGER_ABOVE_BYTES) {
      context.scheduler().execute(collectAll);
      return;
    }
    if (first) {
      lingerQueue.add(collectAll);
    }
    if (!sealed.isEmpty()) {
      context.scheduler().execute(collectSealed);
    }
  }

  private void seal(ChunkBuilder.@Nullable Filled filled) {
    if (filled != null) {
      SealedChunk batch = new SealedChunk(filled.account(), filled.chunk(), filled.openedNs());
      sent += batch.count();

      unconfirmedBytes.addAndGet(batch.weight(0, batch.count()));
      sealed.add(batch);
    }
  }

  private void collectAll() {
    if (!lock.tryLock()) {
      context.scheduler().executeSoon(collectAll);
      collectSealed();
      return;
    }
    Reservation unused;
    try {
      seal(builder.build());
      unused = builder.endBurst();
      collectScheduled = false;
    } finally {
      lock.unlock();
    }
    releaseUnused(unused);
    collectSealed();
  }

  private void collectSealed() {
    for (SealedChunk next = sealed.poll(); next != null; next = sealed.poll()) {
      context.stage().submit(next);
    }
  }

  /** A chunk in flight. It goes back to the pool once each of its messages has an outcome. */
  private final class SealedChunk extends AdmittedBatch {
    private final Chunk chunk;

    private final BulkOutcomes.FlushEpoch epoch;
    private final long firstIndex;
    private int unsettled;

    SealedChunk(ChannelAccount account, Chunk chunk, long openedNs) {
      super(account, options, chunk.bytes, chunk.ends, chunk.count, openedNs);
      setHasMetadata(!options.headers().isEmpty());
      this.chunk = chunk;
      epoch = outcomes.add(chunk.count);
      firstIndex = sent;
      unsettled = chunk.count;
    }

    @Override
    public void settle(int from, int to, @Nullable SendException failure) {
      long cost = weight(from, to);
      unsettled -= to - from;
      if (unsettled == 0 && chunk.pooled) {
        pool.recycle(chunk);
      }
      unconfirmedBytes.addAndGet(-cost);
      admission.release(account, cost, outcomes.listenerQueue());
      outcomes.settle(epoch, firstIndex + from, to - from, failure);
    }
  }
}
