package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.observe.Observations;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.wire.Metadata;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The sending half of a node.
 *
 * <p>Threads: any may call it, and it has no mutable state. A send reserves room and copies the
 * payload on the caller's thread, and is then handed to the I/O thread as a command.
 */
public final class NodeSender {
  private static final byte[] NO_METADATA = {};

  /** Whether a send waits for room, and the key for a store to keep with it. */
  @SuppressWarnings("ArrayRecordComponent") // The key is only passed on.
  private record Mode(boolean mayWait, byte @Nullable [] idempotencyKey) {
    static final Mode WAITING = new Mode(true, null);
    static final Mode NOT_WAITING = new Mode(false, null);
  }

  private final SendContext context;
  private final AdmissionControl admission;
  private final Observations observations;
  private final ChunkedSender.Shared shared;

  public NodeSender(
      SendContext context, AdmissionControl admission, Limits limits, Observations observations) {
    this.observations = observations;
    this.context = context;
    this.admission = admission;
    ChunkPool chunks = new ChunkPool(Math.min(limits.peerBytes(), limits.nodeBytes()) / 2);
    shared =
        new ChunkedSender.Shared(context, admission, chunks, new LingerQueue(context.scheduler()));
  }

  public CompletableFuture<Void> send(
      String peer, String channel, byte[] payload, SendOptions options) {
    return send(peer, channel, payload, options, Mode.WAITING);
  }

  public CompletableFuture<Void> trySend(
      String peer, String channel, byte[] payload, SendOptions options) {
    return send(peer, channel, payload, options, Mode.NOT_WAITING);
  }

  public CompletableFuture<Void> trySend(
      String peer, String channel, byte[] payload, SendOptions options, byte[] idempotencyKey) {
    return send(peer, channel, payload, options, new Mode(false, idempotencyKey));
  }

  public BulkSender bulk(String peer, String channel, SendOptions options) {
    Names.check("peer", peer);
    Names.check("channel", channel);
    check(options);
    BulkSender sender = new ChunkedSender(shared, peer, channel, options);
    return options.headers().isEmpty() ? sender : new MetadataSender(sender, metadata(options));
  }

  private CompletableFuture<Void> send(
      String peer, String channel, byte[] payload, SendOptions options, Mode mode) {
    check(options);
    AdmissionControl.checkUserChannel(channel);
    if (observations.isOn()) {
      return observations.send(
          peer,
          channel,
          options,
          metadata -> admit(peer, channel, metadata.encode(), payload, options, mode));
    }
    return admit(peer, channel, metadata(options), payload, options, mode);
  }

  private CompletableFuture<Void> admit(
      String peer,
      String channel,
      byte[] metadata,
      byte[] payload,
      SendOptions options,
      Mode mode) {
    long nowNs = NanoClock.nowNs();
    int bytes = metadata.length + payload.length;
    try {
      ChannelAccount account =
          admission.admitOne(
              peer, channel, bytes, AdmittedBatch.deadlineNs(options, nowNs), mode.mayWait);
      return submit(account, metadata, payload, options, mode, nowNs);
    } catch (SendException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  private static byte[] metadata(SendOptions options) {
    return options.headers().isEmpty()
        ? NO_METADATA
        : new Metadata(options.headers(), 0, options.hasOptionalHeaders()).encode();
  }

  private void check(SendOptions options) {
    if (options.isUntilStored() && !context.stage().isDurable()) {
      throw new IllegalStateException("untilStored needs a store, and this node has none");
    }
  }

  private SendFuture submit(
      ChannelAccount account,
      byte[] metadata,
      byte[] payload,
      SendOptions options,
      Mode mode,
      long nowNs) {
    boolean submitted = false;
    try {
      byte[] message =
          metadata.length == 0
              ? payload.clone()
              : Metadata.prepend(metadata, payload, 0, payload.length);
      SingleMessage single = new SingleMessage(account, options, message, nowNs);
      single.setHasMetadata(metadata.length > 0);
      single.setIdempotencyKey(mode.idempotencyKey);
      context.scheduler().execute(single);
      submitted = true;
      return single.future;
    } finally {
      if (!submitted) {
        admission.release(account, AdmissionControl.cost(metadata.length + payload.length));
      }
    }
  }

  /** One message with a future. It is its own command, which saves an object. */
  private final class SingleMessage extends AdmittedBatch implements Runnable {
    private final SendFuture future;

    SingleMessage(ChannelAccount account, SendOptions options, byte[] payload, long nowNs) {
      super(account, options, payload, null, 1, nowNs);
      future = new SendFuture(context, account.peer);
    }

    @Override
    public void run() {
      context.stage().submit(this);
    }

    @Override
    public void settle(int from, int to, @Nullable SendException failure) {
      admission.release(account, AdmissionControl.cost(bytes().length), account.callbacks);
      future.decide(failure, account.callbacks);
    }
  }
}
