package dev.tactus.internal.call;

import dev.tactus.Message;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.observe.Observations;
import dev.tactus.internal.receive.InboundMessage;
import dev.tactus.internal.send.AdmissionControl;
import dev.tactus.internal.send.CallMessage;
import dev.tactus.internal.send.SendContext;
import dev.tactus.internal.send.WaitAwareFuture;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.EndpointPort;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.Metadata;
import java.security.SecureRandom;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The calling half of a node: it sends requests, and gives each reply to its call.
 *
 * <p>Threads: any may make a call, which is copied on that thread and handed to the I/O thread.
 * Replies and events come on the I/O thread. Futures complete on the callback pool.
 */
public final class Caller {
  /** Ids start at random below this, so that a reply to an earlier process finds no call. */
  private static final long FIRST_IDS = 1L << 48;

  private final SendContext context;
  private final AdmissionControl admission;
  private final Observations observations;
  private final CallTable table;
  private final AtomicLong lastId = new AtomicLong(new SecureRandom().nextLong(FIRST_IDS));
  private @Nullable Runnable beforeFirstCall;

  /** {@code beforeFirstCall} runs once, on the I/O thread. */
  public Caller(
      EndpointPort endpoint,
      SendContext context,
      AdmissionControl admission,
      Observations observations,
      Runnable beforeFirstCall) {
    this.context = context;
    this.admission = admission;
    this.observations = observations;
    this.beforeFirstCall = beforeFirstCall;
    table = new CallTable(endpoint, context, admission);
  }

  public CompletableFuture<Message> request(
      String peer, String channel, byte[] payload, SendOptions options) {
    return call(
        List.of(peer),
        channel,
        payload,
        options,
        terms -> {
          CallMessage request = table.admit(peer, terms, true);
          return start(terms, List.of(), call -> call.ask(request));
        });
  }

  public CompletableFuture<Message> requestAny(
      List<String> peers, String channel, byte[] payload, SendOptions options) {
    List<String> replicas = List.copyOf(new LinkedHashSet<>(peers));
    if (replicas.isEmpty()) {
      throw new IllegalArgumentException("a request needs at least one peer");
    }
    return call(
        replicas, channel, payload, options, terms -> start(terms, replicas, Call::askNext));
  }

  /** Takes replies, from within the endpoint. One that no call awaits is dropped. */
  public void onReplies(Delivery delivery, Confirmer confirmer) {
    confirmer.confirm(delivery, 0, delivery.count());
    context
        .scheduler()
        .execute(
            () -> {
              for (int i = 0; i < delivery.count(); i++) {
                InboundMessage reply = new InboundMessage(delivery, i);
                Call call = table.find(reply.metadata().callId());
                if (call != null) {
                  call.onReply(reply);
                }
              }
            });
  }

  /** Ends the wait for replies that can no longer come. It is called from within the endpoint. */
  public void onPeerEvent(String peer, PeerEvent event) {
    if (event == PeerEvent.RESTARTED || event == PeerEvent.FORGOTTEN) {
      SendException failure =
          event == PeerEvent.RESTARTED
              ? new SendException(
                  SendException.Reason.REPLY_LOST,
                  true,
                  peer + " handled the request, and restarted before its reply had come")
              : new SendException(
                  SendException.Reason.UNKNOWN_PEER,
                  true,
                  peer + " was removed before its reply had come");
      table.all().forEach(call -> call.onPeerLost(peer, failure));
    }
  }

  /** Fails the calls that are left once the endpoint has closed. For the I/O thread. */
  public void close() {
    var failure =
        new SendException(
            SendException.Reason.CLOSED, true, "the node closed before the reply came");
    table.all().forEach(call -> call.fail(failure));
  }

  private CompletableFuture<Message> call(
      List<String> peers,
      String channel,
      byte[] payload,
      SendOptions options,
      Function<Call.Terms, CompletableFuture<Message>> begin) {
    peers.forEach(peer -> Names.check("peer", peer));
    String requests = ChannelKind.REQUESTS.internalName(Names.check("channel", channel));
    if (options.isUntilStored() || options.replacementKey().isPresent()) {
      throw new IllegalArgumentException(
          "a request is neither stored nor replaced; drop untilStored and replacing");
    }
    long deadlineNs =
        options.deadline().map(left -> NanoClock.nowNs() + NanoClock.toNs(left)).orElse(Time.NEVER);
    return observations.request(
        peers,
        channel,
        options.headers(),
        observed -> {
          long id = lastId.incrementAndGet();
          byte[] metadata = new Metadata(observed.headers(), id, false).encode();
          byte[] message = Metadata.prepend(metadata, payload, 0, payload.length);
          try {
            admission.checkOpen();
            return begin.apply(new Call.Terms(id, requests, message, deadlineNs, options.worth()));
          } catch (SendException refusal) {
            return CompletableFuture.failedFuture(refusal);
          }
        });
  }

  private CompletableFuture<Message> start(
      Call.Terms terms, List<String> unasked, Consumer<Call> firstStep) {
    CompletableFuture<Message> future = new WaitAwareFuture<>(context, null);
    Call call = new Call(table, terms, unasked, future);
    context
        .scheduler()
        .execute(
            () -> {
              if (beforeFirstCall != null) {
                beforeFirstCall.run();
                beforeFirstCall = null;
              }
              table.add(call);
              firstStep.accept(call);
            });
    future.whenComplete(
        (reply, failure) -> {
          if (!call.isEnded()) {
            context.scheduler().execute(call::end);
          }
        });
    return future;
  }
}
