package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.OutboundBatch;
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
final class ChunkedSender implements BulkSender {
  /** With this much unconfirmed toward a peer, chunks get time to fill: it is a flood anyway. */
  private static final long FLOOD_BYTES = 1 << 20;

  /** What the bulk senders of a node share. */
  record Commons(
      SendContext context, AdmissionControl admission, ChunkPool pool, LingerQueue lingering) {}

  private final SendContext context;
  private final AdmissionControl admission;
  private final ChunkPool pool;
  private final LingerQueue lingering;
  private final String peer;
  private final String channel;
  private final SendOptions options;
  private final BulkOutcomes tally;
  private final AtomicLong unconfirmedBytes = new AtomicLong();
  private final Queue<Sealed> sealed = new ConcurrentLinkedQueue<>();
  private final Runnable collectAll = this::collectAll;
  private final Runnable collectSealed = this::collectSealed;

  /** Guards what follows. The I/O thread never waits for it. */
  private final SpinLock lock = new SpinLock();

  private final ChunkBuilder tray;
  private long sent;
  private boolean pickupComing;

  ChunkedSender(Commons commons, String peer, String channel, SendOptions options) {
    context = commons.context();
    admission = commons.admission();
    pool = commons.pool();
    lingering = commons.lingering();
    this.peer = peer;
    this.channel = channel;
    this.options = Objects.requireNonNull(options);
    tray = new ChunkBuilder(pool, admission.largestMessage());
    tally = new BulkOutcomes(context.callbacks());
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    if (!append(bytes, offset, length, null)) {
      append(bytes, offset, length, admit(length, tray.block()));
    }
  }

  @Override
  public boolean trySend(byte[] bytes, int offset, int length) {
    if (append(bytes, offset, length, null)) {
      return true;
    }
    Reservation grant = tryAdmit(length, tray.block());
    return grant != null && append(bytes, offset, length, grant);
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
      seal(tray.empty());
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
      return sent + tray.count();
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

  Reservation admit(int length, long ahead) {
    return admission.admit(
        peer, channel, length, ahead, SendOptionsMapper.deadlineNs(options, NanoClock.nowNs()));
  }

  @Nullable Reservation tryAdmit(int length, long ahead) {
    return admission.tryAdmit(peer, channel, length, ahead);
  }

  void giveBack(@Nullable Reservation unused) {
    if (unused != null) {
      admission.release(unused.lane(), unused.bytes());
    }
  }

  /** Sends what a burst has gathered, after all that was sent before. */
  void ship(ChunkBuilder.@Nullable Load load) {
    if (load == null) {
      return;
    }
    lock.lock();
    try {
      seal(tray.empty());
      // The wait in the burst was the application's choice, and does not use up a deadline.
      seal(new ChunkBuilder.Load(load.chunk(), load.lane(), NanoClock.nowNs()));
    } finally {
      lock.unlock();
    }
    context.turns().execute(collectSealed);
  }

  /** Returns false, and does nothing, if the room at hand is too small. */
  private boolean append(byte[] bytes, int offset, int length, @Nullable Reservation more) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    boolean first;
    lock.lock();
    try {
      if (more != null) {
        tray.fund(more);
      }
      if (tray.add(bytes, offset, length)) {
        return true;
      }
      if (!tray.hasRoomFor(length)) {
        return false;
      }
      seal(tray.empty());
      tray.open(length);
      tray.add(bytes, offset, length);
      first = !pickupComing;
      pickupComing = true;
    } finally {
      lock.unlock();
    }
    orderPickup(first);
    return true;
  }

  /** Has the sealed chunks collected, and the open one if it is the first since a pickup. */
  private void orderPickup(boolean first) {
    if (first && unconfirmedBytes.get() * tray.lanes() < FLOOD_BYTES) {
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

  private void seal(ChunkBuilder.@Nullable Load load) {
    if (load != null) {
      Sealed shipment = new Sealed(load);
      sent += shipment.count();
      SendOptionsMapper.apply(options, shipment);
      unconfirmedBytes.addAndGet(shipment.weight(0, shipment.count()));
      sealed.add(shipment);
    }
  }

  private void collectAll() {
    if (!lock.tryLock()) {
      context.turns().executeSoon(collectAll);
      collectSealed();
      return;
    }
    Reservation unused;
    try {
      seal(tray.empty());
      unused = tray.endSpell();
      pickupComing = false;
    } finally {
      lock.unlock();
    }
    giveBack(unused);
    collectSealed();
  }

  private void collectSealed() {
    for (Sealed next = sealed.poll(); next != null; next = sealed.poll()) {
      context.stage().submit(next);
    }
  }

  /** A chunk on its way. It goes back to the pool once each of its messages has an outcome. */
  private final class Sealed extends OutboundBatch {
    private final Chunk chunk;
    private final ChannelAccount chargedTo;
    private final BulkOutcomes.Span span;
    private final long firstIndex;
    private int unsettled;

    Sealed(ChunkBuilder.Load load) {
      super(load.chunk().bytes, load.chunk().ends, load.chunk().count, load.openedNs());
      chunk = load.chunk();
      chargedTo = load.lane();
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
      long cost = weight(from, to);
      unsettled -= to - from;
      if (unsettled == 0 && chunk.pooled) {
        pool.give(chunk);
      }
      unconfirmedBytes.addAndGet(-cost);
      admission.release(chargedTo, cost, tally.tellings());
      tally.settle(span, firstIndex + from, to - from, failure);
    }
  }
}
