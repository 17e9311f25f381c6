package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.faults.internal.Units;
import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.StreamFilter;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Lends a channel's next message, or a batch of them, to a client that may wait. */
final class ReceiveRoutes {
  private static final long DEFAULT_BATCH = 100;

  private final SidecarContext hub;
  private final Set<LongPoll> waiting = new HashSet<>();

  ReceiveRoutes(SidecarContext hub) {
    this.hub = hub;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of("GET", "/v1/channels/{channel}/next", request -> take(request, 1, this::one))
            .withParameters("wait", "lease", "ordered"),
        HttpRoute.of(
                "GET",
                "/v1/channels/{channel}/batch",
                request -> take(request, max(request), this::batch))
            .withParameters("wait", "lease", "ordered", "max"));
  }

  void dismissAll() {
    List.copyOf(waiting).forEach(LongPoll::dismiss);
  }

  private CompletableFuture<Response> take(
      Request request, int max, Function<List<Lease>, Response> format) {
    String channel = request.path("channel");
    hub.checkChannel(channel);
    Duration wait = request.time("wait").orElse(Duration.ZERO);
    Duration leaseTime = request.time("lease").orElse(hub.settings().lease());
    if (leaseTime.isZero()) {
      throw Problem.badRequest("lease must be above 0");
    }
    if (hub.isDraining()) {
      throw Problem.draining();
    }
    LongPoll.Terms terms =
        new LongPoll.Terms(new StreamFilter(null, channel), max, ordered(request), leaseTime);
    LongPoll poll = new LongPoll(hub, terms, format);
    CompletableFuture<Response> answer = poll.start(wait);
    waiting.add(poll);
    answer.whenComplete((response, failure) -> waiting.remove(poll));
    return answer;
  }

  private Response one(List<Lease> leases) {
    Lease lease = leases.get(0);
    return Response.of(200, "application/octet-stream", lease.payload())
        .with("Tactus-From", RequestTarget.encode(lease.sender()))
        .with("Tactus-Id", hub.leases().receipt(lease))
        .with("Tactus-Redelivered", String.valueOf(lease.redelivered()));
  }

  private Response batch(List<Lease> leases) {
    ObjectNode body = JsonBodies.object();
    ArrayNode messages = body.putArray("messages");
    for (Lease lease : leases) {

      messages
          .addObject()
          .put("id", hub.leases().receipt(lease))
          .put("from", lease.sender())
          .put("redelivered", lease.redelivered())
          .put("base64", lease.payload());
    }
    return Response.json(200, body);
  }

  private static int max(Request request) {
    long max = request.parameter("max").map(text -> Units.whole("max", text)).orElse(DEFAULT_BATCH);
    if (max < 1 || max > JsonBodies.MAX_BATCH) {
      throw Problem.badRequest("max must be from 1 to " + JsonBodies.MAX_BATCH + ", but is " + max);
    }
    return (int) max;
  }

  private static boolean ordered(Request request) {
    String text = request.parameter("ordered").orElse("true");
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw Problem.badRequest("ordered must be true or false, but is '" + text + "'");
    }
    return Boolean.parseBoolean(text);
  }
}
