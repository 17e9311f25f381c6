package dev.tactus.sidecar.http;

import static dev.tactus.sidecar.http.JsonBodies.kebabCase;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.faults.internal.Units;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.store.Backlog;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import dev.tactus.store.Store;
import dev.tactus.store.StoreStatus;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The store's backlog and dead letters. */
final class StoreRoutes {
  private static final String DEAD_LETTERS = "/v1/dead-letters";

  /** The status lists the oldest backlogs, and sums all. */
  private static final int MAX_BACKLOGS = 100;

  private final SidecarContext sidecar;

  StoreRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of(
            "GET",
            "/v1/store",
            request ->
                CompletableFuture.completedFuture(Response.json(200, toJson(store().status())))),
        HttpRoute.of("DELETE", "/v1/store/outbox/{peer}", this::discard),
        HttpRoute.of("GET", DEAD_LETTERS, this::list).withParameters("after", "limit"),
        HttpRoute.of("GET", DEAD_LETTERS + "/{number}", this::read),
        HttpRoute.of(
            "DELETE",
            DEAD_LETTERS + "/{number}",
            request -> store().dropDeadLetter(id(request)).thenApply(StoreRoutes::done)),
        HttpRoute.of("POST", DEAD_LETTERS + "/{number}/resend", this::resend));
  }

  static ObjectNode toJson(StoreStatus status) {
    ObjectNode json =
        JsonBodies.object()
            .put("usedBytes", status.usedBytes())
            .put("maxBytes", status.maxBytes())
            .put("deadLetters", status.deadLetters())
            .put("deadLettersEvicted", status.deadLettersEvicted())
            .put("trouble", status.trouble().orElse(""));
    for (Direction direction : Direction.values()) {
      Stream<Backlog> half =
          status.backlogs().stream().filter(each -> each.direction() == direction);
      json.put(kebabCase(direction) + "Messages", half.mapToLong(Backlog::messages).sum());
    }
    ArrayNode backlogs = json.putArray("backlogs");
    status.backlogs().stream()
        .sorted(Comparator.comparing(Backlog::age).reversed())
        .limit(MAX_BACKLOGS)
        .forEach(
            each ->
                backlogs
                    .addObject()
                    .put("direction", kebabCase(each.direction()))
                    .put("peer", each.peer())
                    .put("channel", each.channel())
                    .put("messages", each.messages())
                    .put("bytes", each.bytes())
                    .put("ageMs", each.age().toMillis()));
    return json;
  }

  private CompletableFuture<Response> discard(Request request) {
    return store()
        .discardOutbox(request.path("peer"))
        .thenApply(count -> Response.json(200, JsonBodies.object().put("discarded", count)));
  }

  private CompletableFuture<Response> list(Request request) {
    long after = request.parameter("after").map(text -> Units.whole("after", text)).orElse(0L);
    return store().deadLetters(after, request.batchSize("limit")).thenApply(StoreRoutes::page);
  }

  private static Response page(List<DeadLetter> letters) {
    ObjectNode body = JsonBodies.object();
    ArrayNode list = body.putArray("deadLetters");
    for (DeadLetter letter : letters) {
      ObjectNode entry = list.addObject();
      entry
          .put("id", letter.id())
          .put("direction", kebabCase(letter.direction()))
          .put("peer", letter.peer())
          .put("channel", letter.channel())
          .put("bytes", letter.bytes())
          .put("reason", kebabCase(letter.reason()))
          .put("detail", letter.detail())
          .put("mayHaveBeenDelivered", letter.mayHaveBeenDelivered())
          .put("failedAt", letter.failedAt().toString());
      MessageHeaders.addTo(entry, letter.headers());
    }
    return Response.json(200, body);
  }

  private CompletableFuture<Response> read(Request request) {
    return store()
        .deadLetterPayload(id(request))
        .thenApply(
            payload ->
                Response.of(
                    200, "application/octet-stream", payload.orElseThrow(StoreRoutes::unknown)));
  }

  private CompletableFuture<Response> resend(Request request) {
    return store()
        .resendDeadLetter(id(request))
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    failure instanceof IllegalStateException
                        ? new Problem(409, "not-resent", failure.getMessage())
                        : failure))
        .thenApply(StoreRoutes::done);
  }

  private Store store() {
    if (sidecar.isDraining()) {
      throw Problem.draining();
    }
    return sidecar
        .store()
        .orElseThrow(
            () ->
                new Problem(
                    404, "no-store", "this sidecar has no store; start it with --data-dir"));
  }

  private static long id(Request request) {
    return Units.whole("the id of a dead letter", request.path("number"));
  }

  private static Response done(boolean found) {
    if (!found) {
      throw unknown();
    }
    return Response.NO_CONTENT;
  }

  private static Problem unknown() {
    return new Problem(404, "unknown-id", "no dead letter has this id");
  }
}
