package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Leases a channel's next message, or a batch of them, to a client that may wait. */
final class ReceiveRoutes {

  private final SidecarContext sidecar;
  private final Set<LongPoll> waiting = new HashSet<>();

  ReceiveRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of(
                "GET", "/v1/channels/{channel}/next", request -> receive(request, 1, this::one))
            .withParameters("wait", "lease", "ordered"),
        HttpRoute.of(
                "GET",
                "/v1/channels/{channel}/batch",
                request -> receive(request, request.batchSize("max"), this::batch))
            .withParameters("wait", "lease", "ordered", "max"));
  }

  void abortAll() {
    List.copyOf(waiting).forEach(LongPoll::abort);
  }

  private CompletableFuture<Response> receive(
      Request request, int max, Function<List<Lease>, Response> format) {
    String channel = request.path("channel");
    sidecar.checkChannel(channel);
    Duration wait = request.time("wait").orElse(Duration.ZERO);
    Duration leaseTime = request.time("lease").orElse(sidecar.settings.lease());
    if (leaseTime.isZero()) {
      throw Problem.badRequest("lease must be above 0");
    }
    if (sidecar.isDraining()) {
      throw Problem.draining();
    }
    LongPoll.Options options =
        new LongPoll.Options(new ChannelFilter(null, channel), max, ordered(request), leaseTime);
    LongPoll poll = new LongPoll(sidecar, options, format);
    CompletableFuture<Response> answer = poll.start(wait);
    waiting.add(poll);
    answer.whenComplete((response, failure) -> waiting.remove(poll));
    return answer;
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
    for (Lease lease : leases) {
      ObjectNode entry = messages.addObject();
      entry
          .put("id", sidecar.leases.receipt(lease))
          .put("from", lease.sender())
          .put("redelivered", lease.redelivered())
          .put("request", lease.isRequest())
          .put("base64", lease.payload());
      MessageHeaders.addTo(entry, lease.headers());
    }
    return Response.json(200, body);
  }

  private static boolean ordered(Request request) {
    String text = request.parameter("ordered").orElse("true");
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw Problem.badRequest("ordered must be true or false, but is '" + text + "'");
    }
    return Boolean.parseBoolean(text);
  }
}
