package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.idempotency.KeyedSender;
import dev.tactus.internal.idempotency.RecoveredSend;
import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.SidecarContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends one message or a batch, and answers once each has its outcome. */
final class SendRoutes {
  private static final String PATH = "/v1/peers/{peer}/channels/{channel}";
  private static final String[] PARAMETERS = {"deadline", "worth", "wait", "replacing"};
  private static final String EXAMPLE =
      "{\"messages\": [{\"text\": \"hi\"}, {\"base64\": \"aGk=\"}]}";

  private record Outgoing(byte[] payload, SendOptions options) {}

  /** The messages of one request, and how their outcomes and the status of success are answered. */
  private record Post(
      Destination to,
      boolean untilStored,
      List<Outgoing> messages,
      BiFunction<List<Optional<SendException>>, Integer, Response> answer) {}

  private final SidecarContext sidecar;
  private final IdempotencyCache idempotency = new IdempotencyCache();

  SendRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
    List<RecoveredSend> recovered = KeyedSender.of(sidecar.node).takeRecoveredSends();
    sidecar.loop.execute(() -> idempotency.recover(RecoveredPost.group(recovered, sidecar.loop)));
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of("POST", PATH, request -> sendOnce(request, this::readOne))
            .withParameters(PARAMETERS)
            .withBody(sidecar.node.maxMessageBytes()),
        HttpRoute.of("POST", PATH + "/batch", request -> sendOnce(request, this::readBatch))
            .withParameters(PARAMETERS)
            .withBody(JsonBodies.MAX_BYTES));
  }

  private CompletableFuture<Response> sendOnce(Request request, Function<Request, Post> reader) {
    IdempotencyKey key = IdempotencyKey.of(request).orElse(null);
    return key == null
        ? send(reader.apply(request), null, null).thenApply(IdempotencyCache.Outcome::response)
        : idempotency.once(key, earlier -> send(reader.apply(request), key, earlier));
  }

  private Post readOne(Request request) {
    List<Outgoing> one = List.of(new Outgoing(request.body(), options(request)));
    return new Post(destination(request), isUntilStored(request), one, SendRoutes::answerOne);
  }

  private Post readBatch(Request request) {
    SendOptions shared = options(request);
    List<Outgoing> messages = new ArrayList<>();
    for (JsonNode message : JsonBodies.list(request.body(), "messages", EXAMPLE)) {
      String where = "messages[" + messages.size() + "]";
      SendOptions own = MessageHeaders.addTo(shared, MessageHeaders.of(message, where));
      messages.add(new Outgoing(payload(message, where), own));
    }
    return new Post(
        destination(request), isUntilStored(request), messages, SendRoutes::answerBatch);
  }

  private static Destination destination(Request request) {
    return new Destination(request.path("peer"), request.path("channel"));
  }

  /**
   * Sends the messages that no earlier process has sent. What follows a refused message is not
   * sent, so that a retry of the rest keeps the order.
   */
  private CompletableFuture<IdempotencyCache.Outcome> send(
      Post post, @Nullable IdempotencyKey key, @Nullable RecoveredPost earlier) {
    List<CompletableFuture<Optional<SendException>>> outcomes = new ArrayList<>();
    SendException refusal = null;
    boolean onlyStored = earlier == null ? post.untilStored() : earlier.isUntilStored();
    for (int i = 0; i < post.messages().size(); i++) {
      CompletableFuture<Optional<SendException>> known =
          earlier == null ? null : earlier.outcome(i);
      if (known != null) {
        outcomes.add(known);
      } else if (refusal != null) {
        String why = "not sent, because an earlier one was refused: " + refusal.getMessage();
        outcomes.add(
            CompletableFuture.completedFuture(
                Optional.of(new SendException(refusal.reason(), false, why))));
      } else {
        CompletableFuture<Optional<SendException>> outcome = new CompletableFuture<>();
        outcomes.add(outcome);
        onlyStored |= post.untilStored();
        refusal = forward(post, i, key, end -> outcome.complete(Optional.ofNullable(end)));
        if (refusal != null) {
          outcome.complete(Optional.of(refusal));
        }
      }
    }
    int success = onlyStored ? 202 : 200;
    // Not the post itself, whose payloads would stay on the heap for as long as it waits.
    var answer = post.answer();
    return CompletableFuture.allOf(outcomes.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> outcomes.stream().map(CompletableFuture::join).toList())
        .thenApply(
            ends ->
                new IdempotencyCache.Outcome(
                    answer.apply(ends, success), ends.stream().anyMatch(RecoveredPost::isFinal)));
  }

  private @Nullable SendException forward(
      Post post,
      int index,
      @Nullable IdempotencyKey key,
      Consumer<@Nullable SendException> outcome) {
    Outgoing message = post.messages().get(index);
    if (key == null) {
      return sidecar.forwarder.send(post.to(), message.payload(), message.options(), outcome);
    }
    byte[] stored = new IdempotencyKey.OfMessage(key, index, post.untilStored()).encode();
    return sidecar.forwarder.send(post.to(), message.payload(), message.options(), stored, outcome);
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
