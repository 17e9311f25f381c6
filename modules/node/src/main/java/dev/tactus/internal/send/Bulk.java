package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.Clock;
import dev.tactus.internal.spi.Shipment;
import dev.tactus.internal.threads.Serial;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Appends messages to a chunk, which the I/O thread collects however full it is. So a lone message
 * leaves at once, and a flood forms batches while that thread is busy. Room is taken from the
 * budget in blocks, and what is left of a block goes back with the last chunk.
 */
final class Bulk implements BulkSender {
  private static final long BLOCK_BYTES = 256 << 10;

  /** With this much unconfirmed, a chunk gets a millisecond to fill: it is a flood anyway. */
  private static final long FLOOD_BYTES = 1 << 20;

  private final SendContext context;
  private final Admission admission;
  private final ChunkPool pool;
  private final String peer;
  private final String channel;
  private final SendOptions options;
  private final Tally tally;
  private final AtomicLong unconfirmedBytes = new AtomicLong();
  private final Object lock = new Object();

  private @Nullable Lane lane;
  private long room;
  private @Nullable Chunk open;
  private long openedNs;
  private List<Sealed> sealed = new ArrayList<>();
  private long sent;
  private boolean allWanted;
  private boolean allWantedSoon;
  private boolean sealedWanted;

  Bulk(
      SendContext context,
      Admission admission,
      ChunkPool pool,
      String peer,
      String channel,
      SendOptions options) {
    this.context = context;
    this.admission = admission;
    this.pool = pool;
    this.peer = peer;
    this.channel = channel;
    this.options = Objects.requireNonNull(options);
    tally = new Tally(new Serial(context.callbacks()));
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    if (!append(bytes, offset, length, null)) {
      long deadlineNs = Terms.deadlineNs(options, Clock.nowNs());
      append(
          bytes, offset, length, admission.admit(peer, channel, length, BLOCK_BYTES, deadlineNs));
    }
  }

  @Override
  public boolean trySend(byte[] bytes, int offset, int length) {
    if (append(bytes, offset, length, null)) {
      return true;
    }
    Grant grant = admission.tryAdmit(peer, channel, length, BLOCK_BYTES);
    return grant != null && append(bytes, offset, length, grant);
  }

  @Override
  public CompletableFuture<Void> flush() {
    SendFuture future = new SendFuture(context, peer);
    synchronized (lock) {
      seal();
      tally.flush(future);
    }
    context.turns().execute(this::collectAll);
    return future;
  }

  @Override
  public BulkSender onFailure(FailureListener listener) {
    tally.listen(Objects.requireNonNull(listener));
    return this;
  }

  @Override
  public long sent() {
    synchronized (lock) {
      return sent;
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

  /** Returns false, and does nothing, if the room at hand is too small. */
  private boolean append(byte[] bytes, int offset, int length, @Nullable Grant more) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    long cost = Admission.cost(length);
    Pickup wanted = Pickup.NONE;
    synchronized (lock) {
      if (more != null) {
        lane = more.lane();
        room += more.bytes();
      } else if (room < cost || length > admission.largestMessage()) {
        return false;
      }
      Chunk chunk = open;
      if (chunk == null || !chunk.fits(length)) {
        seal();
        chunk = length > Chunk.BYTES / 4 ? Chunk.forOne(length) : pool.take();
        open = chunk;
        openedNs = Clock.nowNs();
        wanted = nextPickup();
      }
      chunk.add(bytes, offset, length);
      room -= cost;
      sent++;
    }
    if (wanted != Pickup.NONE) {
      order(wanted);
    }
    return true;
  }

  /** What to ask of the I/O thread. It is asked outside the lock, which that thread takes. */
  private enum Pickup {
    NONE,
    ALL,
    SEALED,
    SEALED_AND_ALL_SOON
  }

  /** Makes sure that a newly opened chunk, and those before it, will be collected. */
  private Pickup nextPickup() {
    if (allWanted) {
      return Pickup.NONE;
    }
    if (unconfirmedBytes.get() < FLOOD_BYTES) {
      allWanted = true;
      return Pickup.ALL;
    }
    if (allWantedSoon && sealedWanted) {
      return Pickup.NONE;
    }
    Pickup wanted = allWantedSoon ? Pickup.SEALED : Pickup.SEALED_AND_ALL_SOON;
    sealedWanted = true;
    allWantedSoon = true;
    return wanted;
  }

  private void order(Pickup wanted) {
    context.turns().execute(wanted == Pickup.ALL ? this::collectAll : this::collectSealed);
    if (wanted == Pickup.SEALED_AND_ALL_SOON) {
      context.turns().executeSoon(this::collectAll);
    }
  }

  private void seal() {
    Chunk chunk = open;
    if (chunk == null) {
      return;
    }
    open = null;
    if (chunk.isSparse()) {
      Chunk sparse = chunk;
      chunk = sparse.trimmed();
      pool.give(sparse);
    }
    Sealed shipment = new Sealed(chunk, Objects.requireNonNull(lane));
    Terms.apply(options, shipment);
    unconfirmedBytes.addAndGet(shipment.cost(0, chunk.count));
    sealed.add(shipment);
  }

  private void collectAll() {
    long unused;
    Lane unusedIn;
    synchronized (lock) {
      seal();
      allWanted = false;
      allWantedSoon = false;
      unused = room;
      unusedIn = lane;
      room = 0;
    }
    if (unused > 0 && unusedIn != null) {
      admission.release(unusedIn, unused);
    }
    collectSealed();
  }

  private void collectSealed() {
    List<Sealed> ready;
    synchronized (lock) {
      sealedWanted = false;
      ready = sealed;
      sealed = new ArrayList<>();
    }
    ready.forEach(context.outbox()::submit);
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
      firstIndex = sent - chunk.count;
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
      if (unsettled == 0) {
        pool.give(chunk);
      }
      unconfirmedBytes.addAndGet(-cost);
      admission.release(chargedTo, cost);
      tally.settle(span, firstIndex + from, to - from, failure);
    }

    long cost(int from, int to) {
      return start(to) - start(from) + (to - from) * Admission.cost(0);
    }
  }
}
