package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.Clock;
import dev.tactus.internal.spi.Shipment;
import dev.tactus.internal.threads.Serial;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Appends messages to a chunk, which the I/O thread collects however full it is. So a lone message
 * leaves at once, and a flood forms batches while that thread is busy. Room is taken from the
 * budget in blocks, and what is left of a block goes back with the last chunk.
 */
final class Bulk implements BulkSender {
  private static final long LARGEST_BLOCK = 512 << 10;

  /** With this much unconfirmed toward a peer, chunks get time to fill: it is a flood anyway. */
  private static final long FLOOD_BYTES = 1 << 20;

  /** What the bulk senders of a node share. */
  record Commons(SendContext context, Admission admission, ChunkPool pool, Lingering lingering) {}

  private final SendContext context;
  private final Admission admission;
  private final ChunkPool pool;
  private final Lingering lingering;
  private final String peer;
  private final String channel;
  private final SendOptions options;
  private final Serial callbacks;
  private final Tally tally;
  private final AtomicLong unconfirmedBytes = new AtomicLong();
  private final Queue<Sealed> sealed = new ConcurrentLinkedQueue<>();
  private final Runnable collectAll = this::collectAll;
  private final Runnable collectSealed = this::collectSealed;

  /** Guards what follows. The I/O thread never waits for it. */
  private final SpinLock lock = new SpinLock();

  private @Nullable Grant latest;
  private long room;
  private @Nullable Chunk open;
  private long openedNs;
  private long sent;
  private boolean pickupComing;

  /** The chunk bytes that were filled since the last pickup, and before that. */
  private long gathered;

  private long gatheredBefore;

  Bulk(Commons commons, String peer, String channel, SendOptions options) {
    context = commons.context();
    admission = commons.admission();
    pool = commons.pool();
    lingering = commons.lingering();
    this.peer = peer;
    this.channel = channel;
    this.options = Objects.requireNonNull(options);
    callbacks = new Serial(context.callbacks());
    tally = new Tally(callbacks);
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    if (!appendQuickly(bytes, offset, length) && !append(bytes, offset, length, null)) {
      long deadlineNs = Terms.deadlineNs(options, Clock.nowNs());
      append(bytes, offset, length, admission.admit(peer, channel, length, block(), deadlineNs));
    }
  }

  @Override
  public boolean trySend(byte[] bytes, int offset, int length) {
    if (appendQuickly(bytes, offset, length) || append(bytes, offset, length, null)) {
      return true;
    }
    Grant grant = admission.tryAdmit(peer, channel, length, block());
    return grant != null && append(bytes, offset, length, grant);
  }

  @Override
  public CompletableFuture<Void> flush() {
    SendFuture future = new SendFuture(context, peer);
    lock.lock();
    try {
      seal();
      tally.flush(future);
    } finally {
      lock.unlock();
    }
    context.turns().execute(collectAll);
    return future;
  }

  @Override
  public BulkSender onFailure(FailureListener listener) {
    tally.listen(Objects.requireNonNull(listener));
    return this;
  }

  @Override
  public long sent() {
    lock.lock();
    try {
      return sent + (open == null ? 0 : open.count);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public long confirmed() {
    return tally.confirmed();
  }

  @Override
  public long failed() {
    return tally.failed();
  }

  /** Adds a message to the open chunk, if that and the room at hand hold it. */
  private boolean appendQuickly(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    lock.lock();
    try {
      Chunk chunk = open;
      if (chunk == null || !chunk.fits(length) || !isCovered(length)) {
        return false;
      }
      chunk.add(bytes, offset, length);
      room -= Admission.cost(length);
      return true;
    } finally {
      lock.unlock();
    }
  }

  private boolean isCovered(int length) {
    return Admission.cost(length) <= room && length <= admission.largestMessage();
  }

  /** Returns false, and does nothing, if the room at hand is too small. */
  private boolean append(byte[] bytes, int offset, int length, @Nullable Grant more) {
    boolean first = false;
    lock.lock();
    try {
      if (more != null) {
        latest = more;
        room += more.bytes();
      } else if (!isCovered(length)) {
        return false;
      }
      Chunk chunk = open;
      if (chunk == null || !chunk.fits(length)) {
        seal();
        chunk = pool.take(length, expectedBytes());
        open = chunk;
        openedNs = Clock.nowNs();
        first = !pickupComing;
        pickupComing = true;
      }
      chunk.add(bytes, offset, length);
      room -= Admission.cost(length);
    } finally {
      lock.unlock();
    }
    orderPickup(first);
    return true;
  }

  /** The chunk bytes that are likely to be filled before the next pickup. */
  private long expectedBytes() {
    return Math.max(2 * gathered, gatheredBefore + gatheredBefore / 8);
  }

  /** How much room to take ahead of need. It is a guess, so it is made without the lock. */
  private long block() {
    return Math.min(LARGEST_BLOCK, 4 * expectedBytes());
  }

  /** Has the sealed chunks collected, and the open one if it is the first since a pickup. */
  private void orderPickup(boolean first) {
    int lanes = Objects.requireNonNull(latest).lanes();
    if (first && unconfirmedBytes.get() * lanes < FLOOD_BYTES) {
      context.turns().execute(collectAll);
      return;
    }
    if (first) {
      lingering.add(collectAll);
    }
    if (!sealed.isEmpty()) {
      context.turns().execute(collectSealed);
    }
  }

  private void seal() {
    Chunk chunk = open;
    if (chunk == null) {
      return;
    }
    Chunk compact = chunk.isSparse() ? chunk.trimmed() : chunk;
    Sealed shipment = new Sealed(compact, Objects.requireNonNull(latest).lane());
    open = null;
    sent += compact.count;
    gathered += compact.demand();
    if (compact != chunk) {
      pool.give(chunk);
    }
    Terms.apply(options, shipment);
    unconfirmedBytes.addAndGet(shipment.cost(0, compact.count));
    sealed.add(shipment);
  }

  private void collectAll() {
    if (!lock.tryLock()) {
      context.turns().executeSoon(collectAll);
      collectSealed();
      return;
    }
    long unused = room;
    Grant unusedOf = latest;
    try {
      boolean lone = gathered == 0 && open != null && open.count == 1;
      seal();
      gatheredBefore = lone ? 0 : gathered;
      gathered = 0;
      pickupComing = false;
      room = 0;
    } finally {
      lock.unlock();
    }
    if (unused > 0 && unusedOf != null) {
      admission.release(unusedOf.lane(), unused);
    }
    collectSealed();
  }

  private void collectSealed() {
    for (Sealed next = sealed.poll(); next != null; next = sealed.poll()) {
      context.outbox().submit(next);
    }
  }

  /** A chunk on its way. It goes back to the pool once each of its messages has an outcome. */
  private final class Sealed extends Shipment {
    private final Chunk chunk;
    private final Lane chargedTo;
    private final Tally.Span span;
    private final long firstIndex;
    private int unsettled;

    Sealed(Chunk chunk, Lane chargedTo) {
      super(chunk.bytes, chunk.ends, chunk.count, openedNs);
      this.chunk = chunk;
      this.chargedTo = chargedTo;
      span = tally.add(chunk.count);
      firstIndex = sent;
      unsettled = chunk.count;
    }

    @Override
    public String peer() {
      return peer;
    }

    @Override
    public String channel() {
      return channel;
    }

    @Override
    public void settle(int from, int to, @Nullable SendException failure) {
      long cost = cost(from, to);
      unsettled -= to - from;
      if (unsettled == 0 && chunk.pooled) {
        pool.give(chunk);
      }
      unconfirmedBytes.addAndGet(-cost);
      admission.release(chargedTo, cost, callbacks);
      tally.settle(span, firstIndex + from, to - from, failure);
    }

    long cost(int from, int to) {
      return start(to) - start(from) + (to - from) * Admission.cost(0);
    }
  }
}
