package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.SidecarContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** Sends one message or a batch, and answers once each has its outcome. */
final class SendRoutes {
  private static final String PATH = "/v1/peers/{peer}/channels/{channel}";
  private static final String[] PARAMETERS = {"deadline", "worth", "wait", "replacing"};
  private static final String EXAMPLE =
      "{\"messages\": [{\"text\": \"hi\"}, {\"base64\": \"aGk=\"}]}";

  private record Outgoing(byte[] payload, SendOptions options) {}

  private final SidecarContext sidecar;
  private final IdempotencyCache idempotency = new IdempotencyCache();

  SendRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of("POST", PATH, request -> idempotency.once(request, this::sendOne))
            .withParameters(PARAMETERS)
            .withBody(sidecar.node.maxMessageBytes()),
        HttpRoute.of("POST", PATH + "/batch", request -> idempotency.once(request, this::sendBatch))
            .withParameters(PARAMETERS)
            .withBody(JsonBodies.MAX_BYTES));
  }

  private CompletableFuture<IdempotencyCache.Outcome> sendOne(Request request) {
    return send(
        request, List.of(new Outgoing(request.body(), options(request))), SendRoutes::answerOne);
  }

  private CompletableFuture<IdempotencyCache.Outcome> sendBatch(Request request) {
    SendOptions shared = options(request);
    List<Outgoing> messages = new ArrayList<>();
    for (JsonNode message : JsonBodies.list(request.body(), "messages", EXAMPLE)) {
      String where = "messages[" + messages.size() + "]";
      SendOptions own = MessageHeaders.addTo(shared, MessageHeaders.of(message, where));
      messages.add(new Outgoing(payload(message, where), own));
    }
    return send(request, messages, SendRoutes::answerBatch);
  }

  /** What follows a refused message is not sent, so that a retry of the rest keeps the order. */
  private CompletableFuture<IdempotencyCache.Outcome> send(
      Request request,
      List<Outgoing> messages,
      BiFunction<List<Optional<SendException>>, Integer, Response> answer) {
    Destination to = new Destination(request.path("peer"), request.path("channel"));
    int success = isUntilStored(request) ? 202 : 200;
    List<CompletableFuture<Optional<SendException>>> outcomes = new ArrayList<>();
    SendException refusal = null;
    for (Outgoing message : messages) {
      CompletableFuture<Optional<SendException>> outcome = new CompletableFuture<>();
      outcomes.add(outcome);
      if (refusal == null) {
        refusal =
            sidecar.forwarder.send(
                to,
                message.payload(),
                message.options(),
                end -> outcome.complete(Optional.ofNullable(end)));
        if (refusal != null) {
          outcome.complete(Optional.of(refusal));
        }
      } else {
        String why = "not sent, because an earlier one was refused: " + refusal.getMessage();
        outcome.complete(Optional.of(new SendException(refusal.reason(), false, why)));
      }
    }
    return CompletableFuture.allOf(outcomes.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> outcomes.stream().map(CompletableFuture::join).toList())
        .thenApply(
            ends -> new IdempotencyCache.Outcome(answer.apply(ends, success), isFinal(ends)));
  }

  /**
   * Whether sending again could make a duplicate, or put an older message in a newer one's place.
   */
  private static boolean isFinal(List<Optional<SendException>> failures) {
    return failures.stream().anyMatch(failure -> failure.map(SendRoutes::isFinal).orElse(true));
  }

  private static boolean isFinal(SendException failure) {
    return failure.mayHaveBeenDelivered() || failure.reason() == SendException.Reason.REPLACED;
  }

  private static Response answerOne(List<Optional<SendException>> failures, int success) {
    return failures
        .get(0)
        .map(failure -> Problem.of(failure).toResponse())
        .orElseGet(() -> Response.json(success, JsonBodies.object().put("status", success)));
  }

  private static Response answerBatch(List<Optional<SendException>> failures, int success) {
    ObjectNode body = JsonBodies.object();
    ArrayNode results = body.putArray("results");
    for (Optional<SendException> failure : failures) {
      results.add(
          failure.isPresent()
              ? Problem.of(failure.get()).toJson()
              : JsonBodies.object().put("status", success));
    }
    return Response.json(failures.stream().allMatch(Optional::isEmpty) ? success : 207, body);
  }

  private boolean isUntilStored(Request request) {
    String wait = request.parameter("wait").orElse("confirmed");
    if (wait.equals("confirmed")) {
      return false;
    }
    if (!wait.equals("stored")) {
      throw Problem.badRequest("wait must be 'confirmed' or 'stored', but is '" + wait + "'");
    }
    if (sidecar.store().isEmpty()) {
      throw Problem.badRequest("wait=stored needs a store; start the sidecar with --data-dir");
    }
    return true;
  }

  private SendOptions options(Request request) {
    SendOptions given = request.sendOptions();
    SendOptions keyed = request.parameter("replacing").map(given::replacing).orElse(given);
    return isUntilStored(request) ? keyed.untilStored() : keyed;
  }

  private static byte[] payload(JsonNode message, String where) {
    int fields = message.size() - (message.has("headers") ? 1 : 0);
    if (fields == 1 && message.path("text").isTextual()) {
      String text = message.path("text").textValue();
      if (!StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
        throw Problem.badRequest(where + " has half of a surrogate pair; send it as base64");
      }
      return text.getBytes(StandardCharsets.UTF_8);
    }
    if (fields != 1 || !message.path("base64").isTextual()) {
      throw Problem.badRequest(where + " must have one string, 'text' or 'base64': " + EXAMPLE);
    }
    try {
      return Base64.getDecoder().decode(message.path("base64").textValue().replaceAll("\\s", ""));
    } catch (IllegalArgumentException e) {
      throw Problem.badRequest(where + " is not Base64: " + e.getMessage());
    }
  }
}
