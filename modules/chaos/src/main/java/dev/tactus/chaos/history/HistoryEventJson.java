package dev.tactus.chaos.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import java.util.function.Predicate;

/** Turns events into JSON objects and back. */
final class HistoryEventJson {
  private static final int FORMAT = 1;

  private final JsonNode json;

  private HistoryEventJson(JsonNode json) {
    this.json = json;
  }

  static ObjectNode write(double timeMs, HistoryEvent event) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("event", event.getClass().getSimpleName().toLowerCase(Locale.ROOT)).put("ms", timeMs);
    if (event instanceof HistoryEvent.Start e) {
      json.put("format", FORMAT).put("node", e.node()).put("run", e.run());
      json.put("wallMs", e.wallMs()).put("quiescent", e.quiescent()).put("store", e.store());
    } else if (event instanceof HistoryEvent.Send e) {
      json.put("id", e.id().toString()).put("sum", e.checksum());
      putIf(json, "deadline", e.deadline());
      putIf(json, "unordered", !e.ordered());
    } else if (event instanceof HistoryEvent.Stored e) {
      json.put("id", e.id().toString());
    } else if (event instanceof HistoryEvent.Confirmed e) {
      json.put("id", e.id().toString());
    } else if (event instanceof HistoryEvent.Failed e) {
      json.put("id", e.id().toString()).put("reason", e.reason());
      json.put("mayHaveBeenDelivered", e.mayHaveBeenDelivered());
    } else if (event instanceof HistoryEvent.Deliver e) {
      json.put("id", e.id())
          .put("from", e.from())
          .put("channel", e.channel())
          .put("sum", e.checksum());
      putIf(json, "redelivered", e.redelivered());
    } else if (event instanceof HistoryEvent.Done e) {
      json.put("id", e.id());
    } else if (event instanceof HistoryEvent.Peer e) {
      json.put("peer", e.peer()).put("state", e.state());
    } else if (event instanceof HistoryEvent.Ledger e) {
      json.put("peer", e.peer()).put("received", e.traffic().received());
      json.put("sent", e.traffic().sent()).put("data", e.traffic().data());
      json.put("confirmed", e.confirmed())
          .put("cost", e.cost())
          .put("requestedHeartbeatMs", e.deltaMs());
    }
    return json;
  }

  private static void putIf(ObjectNode json, String flag, boolean set) {
    if (set) {
      json.put(flag, true);
    }
  }

  /** Refuses an unknown kind of event, since skipping it could hide a broken guarantee. */
  static HistoryEvent read(JsonNode json) {
    HistoryEventJson in = new HistoryEventJson(json);
    return switch (in.text("event")) {
      case "start" -> in.start();
      case "send" ->
          new HistoryEvent.Send(
              in.id(), in.integer("sum"), in.flag("deadline"), !in.flag("unordered"));
      case "stored" -> new HistoryEvent.Stored(in.id());
      case "confirmed" -> new HistoryEvent.Confirmed(in.id());
      case "failed" ->
          new HistoryEvent.Failed(in.id(), in.text("reason"), in.flag("mayHaveBeenDelivered"));
      case "deliver" ->
          new HistoryEvent.Deliver(
              in.text("id"),
              in.text("from"),
              in.text("channel"),
              in.integer("sum"),
              in.flag("redelivered"));
      case "done" -> new HistoryEvent.Done(in.text("id"));
      case "peer" -> new HistoryEvent.Peer(in.text("peer"), in.text("state"));
      case "ledger" ->
          new HistoryEvent.Ledger(
              in.text("peer"),
              new HistoryEvent.Traffic(
                  in.integer("received"), in.integer("sent"), in.integer("data")),
              json.path("confirmed").asLong(),
              json.path("cost").asDouble(),
              json.path("requestedHeartbeatMs").asDouble());
      case "overdue" -> new HistoryEvent.Overdue();
      case "stop" -> new HistoryEvent.Stop();
      default -> throw new IllegalArgumentException("there is no event '" + in.text("event") + "'");
    };
  }

  static double timeMs(JsonNode json) {
    return new HistoryEventJson(json).field("ms", JsonNode::isNumber, "a number").asDouble();
  }

  private HistoryEvent start() {
    if (integer("format") != FORMAT) {
      throw new IllegalArgumentException(
          "this release reads history format " + FORMAT + ", not " + integer("format"));
    }
    return new HistoryEvent.Start(
        text("node"), text("run"), integer("wallMs"), flag("quiescent"), flag("store"));
  }

  private MessageId id() {
    return MessageId.parse(text("id"))
        .orElseThrow(
            () -> new IllegalArgumentException("'id' must be sender/run/receiver/channel/number"));
  }

  private String text(String name) {
    return field(name, JsonNode::isTextual, "text").asText();
  }

  private long integer(String name) {
    return field(name, JsonNode::canConvertToExactIntegral, "a whole number").asLong();
  }

  private boolean flag(String name) {
    return json.hasNonNull(name) && field(name, JsonNode::isBoolean, "true or false").asBoolean();
  }

  private JsonNode field(String name, Predicate<JsonNode> valid, String expected) {
    JsonNode value = json.path(name);
    if (!valid.test(value)) {
      throw new IllegalArgumentException(
          "'" + name + (value.isMissingNode() ? "' is missing" : "' must be " + expected));
    }
    return value;
  }
}
