package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.http.HttpRoute.Trait;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Leases a channel's messages to a client: one, a batch or a stream. It also extends leases. */
final class ReceiveRoutes {
  private static final String PATH = "/v1/channels/{channel}";

  private final SidecarContext sidecar;
  private final Set<HttpConsumer> waiting = new HashSet<>();

  ReceiveRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of("GET", PATH + "/next", request -> poll(request, 1, this::one))
            .withParameters("wait", "lease", "ordered")
            .with(Trait.LEASES),
        HttpRoute.of(
                "GET",
                PATH + "/batch",
                request -> poll(request, request.batchSize("max"), this::batch))
            .withParameters("wait", "lease", "ordered", "max")
            .with(Trait.LEASES),
        HttpRoute.of("GET", PATH + "/stream", this::stream)
            .withParameters("lease", "ordered", "max")
            .with(Trait.LEASES),
        HttpRoute.of("POST", "/v1/leases/{id}", this::extend).withParameters("lease"));
  }

  void drain() {
    List.copyOf(waiting).forEach(HttpConsumer::drain);
  }

  private CompletableFuture<Response> poll(
      Request request, int max, Function<List<Lease>, Response> format) {
    Duration wait = request.time("wait").orElse(Duration.ZERO);
    LongPoll poll = new LongPoll(sidecar, options(request, max), format);
    CompletableFuture<Response> answer = poll.start(wait);
    track(poll, answer);
    // A message for a client that is gone would hold up its channel for a whole lease.
    request.halfClosed().thenRun(poll::respond);
    return answer;
  }

  private CompletableFuture<Response> stream(Request request) {
    HttpConsumer.Options options = options(request, request.batchSize("max"));
    return CompletableFuture.completedFuture(
        Response.ofEvents(
            events -> {
              request.halfClosed().thenRun(events::end);
              if (sidecar.isDraining()) {
                events.endWith(Problem.draining());
              } else if (!events.ended().isDone()) {
                MessageStream stream = new MessageStream(sidecar, options, events, this::toJson);
                track(stream, events.ended());
                stream.start();
              }
            }));
  }

  private CompletableFuture<Response> extend(Request request) {
    Optional<Duration> time = leaseTime(request);
    Lease lease = sidecar.leases.find(request.path("id"));
    if (lease == null) {
      throw Problem.unknownId();
    }
    if (!(lease.holder() instanceof HttpConsumer holder)) {
      throw Problem.leaseEnded();
    }
    holder.extendLease(time.orElse(holder.options.lease()));
    return CompletableFuture.completedFuture(Response.NO_CONTENT);
  }

  private void track(HttpConsumer consumer, CompletableFuture<?> until) {
    waiting.add(consumer);
    until.whenComplete((done, failure) -> waiting.remove(consumer));
  }

  private HttpConsumer.Options options(Request request, int max) {
    String channel = request.path("channel");
    sidecar.checkChannel(channel);
    Duration lease = leaseTime(request).orElse(sidecar.settings.lease());
    if (sidecar.isDraining()) {
      throw Problem.draining();
    }
    return new HttpConsumer.Options(new ChannelFilter(null, channel), max, ordered(request), lease);
  }

  private Response one(List<Lease> leases) {
    Lease lease = leases.get(0);
    return MessageHeaders.addTo(
            Response.of(200, "application/octet-stream", lease.payload()), lease.headers())
        .with("Tactus-From", RequestTarget.encode(lease.sender()))
        .with("Tactus-Id", sidecar.leases.receipt(lease))
        .with("Tactus-Redelivered", String.valueOf(lease.redelivered()))
        .with("Tactus-Request", String.valueOf(lease.isRequest()));
  }

  private Response batch(List<Lease> leases) {
    ObjectNode body = JsonBodies.object();
    ArrayNode messages = body.putArray("messages");
    leases.forEach(lease -> messages.add(toJson(lease)));
    return Response.json(200, body);
  }

  private ObjectNode toJson(Lease lease) {
    ObjectNode entry =
        JsonBodies.object()
            .put("id", sidecar.leases.receipt(lease))
            .put("from", lease.sender())
            .put("redelivered", lease.redelivered())
            .put("request", lease.isRequest())
            .put("base64", lease.payload());
    MessageHeaders.addTo(entry, lease.headers());
    return entry;
  }

  private static Optional<Duration> leaseTime(Request request) {
    Optional<Duration> time = request.time("lease");
    if (time.filter(Duration::isZero).isPresent()) {
      throw Problem.badRequest("lease must be above 0");
    }
    return time;
  }

  private static boolean ordered(Request request) {
    String text = request.parameter("ordered").orElse("true");
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw Problem.badRequest("ordered must be true or false, but is '" + text + "'");
    }
    return Boolean.parseBoolean(text);
  }
}
