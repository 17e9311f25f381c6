package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The sending half of a node. */
public final class NodeSender {
  private final SendContext context;
  private final AdmissionControl admission;
  private final ChunkedSender.Commons commons;

  public NodeSender(SendContext context, Limits limits, SendQuota quota, long roomTimeoutNs) {
    this.context = context;
    admission = new AdmissionControl(context, limits, quota, roomTimeoutNs);
    ChunkPool chunks = new ChunkPool(Math.min(limits.peerBytes(), limits.nodeBytes()) / 2);
    commons =
        new ChunkedSender.Commons(context, admission, chunks, new LingerQueue(context.turns()));
  }

  public CompletableFuture<Void> send(
      String peer, String channel, byte[] payload, SendOptions options) {
    check(options);
    long nowNs = NanoClock.nowNs();
    long deadlineNs = SendOptionsMapper.deadlineNs(options, nowNs);
    try {
      Reservation grant = admission.admit(peer, channel, payload.length, 0, deadlineNs);
      return ship(grant.lane(), payload, options, nowNs);
    } catch (SendException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  public CompletableFuture<Void> trySend(
      String peer, String channel, byte[] payload, SendOptions options) {
    check(options);
    try {
      Reservation grant = admission.tryAdmit(peer, channel, payload.length, 0);
      return grant == null
          ? CompletableFuture.failedFuture(admission.full(peer, channel))
          : ship(grant.lane(), payload, options, NanoClock.nowNs());
    } catch (SendException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  public CompletableFuture<Void> whenRoom(String peer, String channel, int bytes) {
    return admission.whenRoom(peer, channel, bytes);
  }

  public BulkSender bulk(String peer, String channel, SendOptions options) {
    Names.check("peer", peer);
    Names.check("channel", channel);
    check(options);
    return new ChunkedSender(commons, peer, channel, options);
  }

  /** Looks again at the sends that wait for room, since the quota has grown. */
  public void reconsider() {
    admission.reconsider();
  }

  /** Notes whether a peer is up, which decides the room that it may take. */
  public void setUp(String peer, boolean up) {
    admission.setUp(peer, up);
  }

  public int largestMessage() {
    return admission.largestMessage();
  }

  /** Refuses sends from here on, but for those of handlers. */
  public void close() {
    admission.close();
  }

  /** Refuses those of handlers too. */
  public void end() {
    admission.end();
  }

  /** Whether every send has its outcome. */
  public boolean isIdle() {
    return admission.isEmpty();
  }

  private void check(SendOptions options) {
    if (options.isUntilStored() && !context.stage().isDurable()) {
      throw new IllegalStateException("untilStored needs a store, and this node has none");
    }
  }

  private SendFuture ship(ChannelAccount lane, byte[] payload, SendOptions options, long nowNs) {
    boolean shipped = false;
    try {
      Single single = new Single(lane, payload.clone(), nowNs);
      SendOptionsMapper.apply(options, single);
      context.turns().execute(single);
      shipped = true;
      return single.future;
    } finally {
      if (!shipped) {
        admission.release(lane, AdmissionControl.cost(payload.length));
      }
    }
  }

  /** One message with a future. It is its own command, which saves an object. */
  private final class Single extends OutboundBatch implements Runnable {
    private final ChannelAccount lane;
    private final SendFuture future;

    Single(ChannelAccount lane, byte[] payload, long nowNs) {
      super(payload, null, 1, nowNs);
      this.lane = lane;
      future = new SendFuture(context, lane.peer);
    }

    @Override
    public void run() {
      context.stage().submit(this);
    }

    @Override
    public String peer() {
      return lane.peer;
    }

    @Override
    public String channel() {
      return lane.channel;
    }

    @Override
    public void settle(int from, int to, @Nullable SendException failure) {
      admission.release(lane, AdmissionControl.cost(bytes().length), lane.callbacks);
      future.decide(failure, lane.callbacks);
    }
  }
}
