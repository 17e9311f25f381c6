package dev.tactus.internal.observe;

import dev.tactus.Handler;
import dev.tactus.Message;
import dev.tactus.Reply;
import dev.tactus.RequestHandler;
import dev.tactus.SendOptions;
import dev.tactus.protocol.api.Headers;
import dev.tactus.protocol.wire.Metadata;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Observes sends, calls and handlers. A tracer's context travels in the message's headers.
 *
 * <p>Threads: any may call it, and it has no mutable state.
 */
public final class Observations {
  private static final Logger LOG = LoggerFactory.getLogger(Observations.class);

  private final ObservationRegistry registry;

  public Observations(ObservationRegistry registry) {
    this.registry = registry;
  }

  /** A registry may get its handlers at any time, so this is asked for each message. */
  public boolean isOn() {
    return !registry.isNoop();
  }

  /** Observes a send, which is given the message's metadata, until its future completes. */
  public CompletableFuture<Void> send(
      String peer,
      String channel,
      SendOptions options,
      Function<Metadata, CompletableFuture<Void>> send) {
    boolean optional = options.hasOptionalHeaders() && !options.headers().isEmpty();
    return outgoing(
        start("send", Kind.PRODUCER, peer, channel),
        options.headers(),
        all -> send.apply(optional ? new Metadata(all.headers(), 0, true) : all));
  }

  /** The same for a call, to any of these peers. */
  public CompletableFuture<Message> request(
      List<String> peers,
      String channel,
      Map<String, String> headers,
      Function<Metadata, CompletableFuture<Message>> request) {
    if (!isOn()) {
      return request.apply(new Metadata(headers));
    }
    return outgoing(
        start("request", Kind.CLIENT, String.join("+", peers), channel), headers, request);
  }

  /** Returns a handler that runs this one within an observation. */
  public <M extends Message> Handler<? super M> around(Handler<? super M> handler) {
    if (registry.equals(ObservationRegistry.NOOP)) {
      return handler;
    }
    return (M message) -> {
      if (isOn()) {
        incoming(message).<Exception>observeChecked(() -> handler.handle(message));
      } else {
        handler.handle(message);
      }
    };
  }

  /** Returns a responder that runs this one within an observation. */
  public RequestHandler aroundResponder(RequestHandler responder) {
    return request ->
        isOn()
            ? incoming(request).<Reply, Exception>observeChecked(() -> responder.respond(request))
            : responder.respond(request);
  }

  /** An observation that has started, and the headers that carry its context. */
  private record Started(Observation observation, Map<String, String> context) {}

  private Started start(String operation, Kind kind, String peer, String channel) {
    Map<String, String> headers = new HashMap<>();
    SenderContext<Map<String, String>> context =
        new SenderContext<>((carrier, name, value) -> headers.put(name, value), kind);
    context.setCarrier(headers);
    context.setRemoteServiceName(peer);
    return new Started(create(operation, context, peer, channel).start(), headers);
  }

  private Observation incoming(Message message) {
    ReceiverContext<Message> context =
        new ReceiverContext<>(
            (carrier, name) -> carrier.headers().get(name),
            message.isRequest() ? Kind.SERVER : Kind.CONSUMER);
    context.setCarrier(message);
    context.setRemoteServiceName(message.sender());
    return create("handle", context, message.sender(), message.channel());
  }

  private Observation create(
      String operation, Observation.Context context, String peer, String channel) {
    return Observation.createNotStarted("tactus." + operation, () -> context, registry)
        .contextualName(operation + " " + channel)
        .lowCardinalityKeyValue("channel", channel)
        .highCardinalityKeyValue("peer", peer);
  }

  private static <T> CompletableFuture<T> outgoing(
      Started started, Map<String, String> headers, Function<Metadata, CompletableFuture<T>> send) {
    CompletableFuture<T> future;
    try {
      future = send.apply(metadata(headers, started.context()));
    } catch (RuntimeException e) {
      stop(started.observation(), e);
      throw e;
    }
    future.whenComplete((result, failure) -> stop(started.observation(), failure));
    return future;
  }

  private static void stop(Observation observation, @Nullable Throwable failure) {
    if (failure != null) {
      observation.error(failure);
    }
    observation.stop();
  }

  /** The user's own headers win, and a context that breaks their rules is left out. */
  private static Metadata metadata(Map<String, String> own, Map<String, String> context) {
    Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    all.putAll(own);
    context.forEach(all::putIfAbsent);
    try {
      return new Metadata(Headers.of(all), 0, own.isEmpty() && !all.isEmpty());
    } catch (IllegalArgumentException e) {
      LOG.debug("A message leaves without its trace context", e);
      return new Metadata(own);
    }
  }
}
