package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.Reply;
import dev.tactus.internal.receive.Lease;
import dev.tactus.sidecar.core.SidecarContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Confirms, answers or rejects messages by their ids. A verdict counts even after its lease has
 * ended.
 */
final class AckRoutes {
  /** So many confirmations are remembered, for a client that missed the answer and repeats one. */
  private static final int MAX_REMEMBERED = 4096;

  private static final String EXAMPLE = "{\"ids\": [\"ID\", \"ID\"]}";

  private final SidecarContext sidecar;
  private final Map<String, CompletableFuture<Void>> confirmed = new LinkedHashMap<>();

  AckRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of("POST", "/v1/acks/{id}", this::confirmOne),
        HttpRoute.of("POST", "/v1/acks", this::confirmBatch).withBody(JsonBodies.MAX_BYTES),
        HttpRoute.of("POST", "/v1/replies/{id}", this::reply)
            .withBody(sidecar.node.maxMessageBytes()),
        HttpRoute.of("POST", "/v1/rejects/{id}", this::reject));
  }

  private CompletableFuture<Response> confirmOne(Request request) {
    CompletableFuture<Void> recorded = confirm(request.path("id"));
    if (recorded == null) {
      throw Problem.unknownId();
    }
    return recorded.thenApply(done -> Response.NO_CONTENT);
  }

  private CompletableFuture<Response> confirmBatch(Request request) {
    JsonNode ids = JsonBodies.list(request.body(), "ids", EXAMPLE);
    for (JsonNode id : ids) {
      if (!id.isTextual()) {
        throw Problem.badRequest("each id must be a string, as in " + EXAMPLE);
      }
    }
    ObjectNode body = JsonBodies.object();
    ArrayNode unknown = body.putArray("unknown");
    List<CompletableFuture<Void>> records = new ArrayList<>();
    for (JsonNode id : ids) {
      CompletableFuture<Void> recorded = confirm(id.textValue());
      if (recorded == null) {
        unknown.add(id);
      } else {
        records.add(recorded);
      }
    }
    return CompletableFuture.allOf(records.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> Response.json(200, body));
  }

  private CompletableFuture<Response> reply(Request request) {
    Reply reply = Reply.of(request.body());
    for (Map.Entry<String, String> header : MessageHeaders.of(request).entrySet()) {
      reply = reply.withHeader(header.getKey(), header.getValue());
    }
    Reply whole = reply;
    CompletableFuture<Void> recorded = settle(request.path("id"), lease -> lease.reply(whole));
    if (recorded == null) {
      throw Problem.unknownId();
    }
    return recorded.thenApply(done -> Response.NO_CONTENT);
  }

  private CompletableFuture<Response> reject(Request request) {
    Lease lease = sidecar.leases.find(request.path("id"));
    if (lease == null) {
      throw Problem.unknownId();
    }
    String reason = new String(request.body(), StandardCharsets.UTF_8).strip();
    return lease
        .reject(reason.isEmpty() ? "the consumer gave no reason" : reason)
        .thenApply(done -> Response.NO_CONTENT);
  }

  private @Nullable CompletableFuture<Void> confirm(String id) {
    return settle(id, Lease::confirm);
  }

  private @Nullable CompletableFuture<Void> settle(
      String id, Function<Lease, CompletableFuture<Void>> confirm) {
    Lease lease = sidecar.leases.find(id);
    if (lease != null) {
      confirmed.put(id, confirm.apply(lease));
      if (confirmed.size() > MAX_REMEMBERED) {
        confirmed.remove(confirmed.keySet().iterator().next());
      }
    }
    return confirmed.get(id);
  }
}
