package dev.tactus.internal.call;

import dev.tactus.Reply;
import dev.tactus.SendException;
import dev.tactus.internal.receive.InboundMessage;
import dev.tactus.internal.send.AdmissionControl;
import dev.tactus.internal.send.CallMessage;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.EndpointPort;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.wire.Metadata;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Takes the verdicts on requests. Each that is confirmed gets a reply, in the same command of the
 * I/O thread, so that both leave in one datagram.
 *
 * <p>Threads: any may call it, and it has no mutable state.
 */
public final class RequestConfirmer implements Confirmer {
  private final Confirmer sender;
  private final EndpointPort endpoint;
  private final AdmissionControl admission;
  private final Executor ioThread;

  public RequestConfirmer(
      Confirmer sender, EndpointPort endpoint, AdmissionControl admission, Executor ioThread) {
    this.sender = sender;
    this.endpoint = endpoint;
    this.admission = admission;
    this.ioThread = ioThread;
  }

  @Override
  public void confirm(Delivery delivery, int from, int to) {
    for (int i = from; i < to; i++) {
      send(delivery, i, Reply.EMPTY, false);
    }
  }

  @Override
  public void reply(Delivery delivery, int index, Reply reply, boolean mayWait) {
    SendException refusal = send(delivery, index, reply, mayWait);
    if (refusal != null) {
      throw refusal;
    }
  }

  @Override
  public void reject(Delivery delivery, int index, String reason) {
    sender.reject(delivery, index, reason);
  }

  @Override
  public void expire(Delivery delivery, int index) {
    sender.expire(delivery, index);
  }

  @Override
  public boolean isWithdrawn(Delivery delivery, int index) {
    return sender.isWithdrawn(delivery, index);
  }

  @Override
  public void onRetry(Delivery delivery) {
    sender.onRetry(delivery);
  }

  @Override
  public CompletableFuture<Void> recorded() {
    return sender.recorded();
  }

  /** Returns why the reply is refused at once, or null. */
  private @Nullable SendException send(Delivery delivery, int index, Reply reply, boolean mayWait) {
    long callId = new InboundMessage(delivery, index).metadata().callId();
    if (callId == 0) {
      sender.confirm(delivery, index, index + 1);
      return null;
    }
    byte[] metadata = new Metadata(reply.headers(), callId, false).encode();
    byte[] bytes = Metadata.prepend(metadata, reply.payload(), 0, reply.payload().length);
    String channel = ChannelKind.REPLIES.internalName(delivery.origin().channel());
    try {
      CallMessage message =
          CallMessage.admit(
              admission,
              delivery.origin().sender(),
              channel,
              bytes,
              delivery.deadlineNs(),
              mayWait);
      ioThread.execute(() -> submit(delivery, index, message));
      return null;
    } catch (SendException refusal) {
      refuse(delivery, index, refusal);
      return refusal;
    }
  }

  /** The endpoint fails a reply that the caller cannot take within the call that submits it. */
  private void submit(Delivery delivery, int index, CallMessage message) {
    AtomicReference<@Nullable SendException> failure = new AtomicReference<>();
    message.whenSettled(
        outcome -> {
          failure.set(outcome);
          message.release();
        });
    endpoint.submit(message);
    SendException refusal = failure.get();
    if (refusal == null) {
      sender.confirm(delivery, index, index + 1);
    } else {
      refuse(delivery, index, refusal);
    }
  }

  private void refuse(Delivery delivery, int index, SendException refusal) {
    if (refusal.reason() == SendException.Reason.EXPIRED) {
      sender.expire(delivery, index);
    } else {
      sender.reject(delivery, index, "the reply could not be sent: " + refusal.getMessage());
    }
  }
}
