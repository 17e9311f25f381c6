package dev.tactus.chaos.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;

/** Turns the JSON objects of a history into events. */
final class HistoryEventDecoder {
  /** Format 1 ignores unknown keys, so its writers were free to mean something else by these. */
  private static final List<String> KEYS_SINCE_FORMAT_2 =
      List.of(
          "clock",
          "bytes",
          "deadlineMs",
          "worth",
          "key",
          "request",
          "holdMs",
          "unconfirmed",
          "backlog");

  private final JsonNode json;
  private final long format;

  /** Takes a line, and the format of the run that it follows. A start names its own. */
  HistoryEventDecoder(JsonNode json, int formatOfRun) {
    this.json = json;
    format = text("event").equals("start") ? integer("format") : formatOfRun;
    if (format == 1 && json instanceof ObjectNode object) {
      object.remove(KEYS_SINCE_FORMAT_2);
    }
  }

  /** Refuses an unknown kind of event, since skipping it could hide a broken guarantee. */
  HistoryEvent event() {
    return switch (text("event")) {
      case "start" -> start();
      case "limits" ->
          new HistoryEvent.Limits(
              integer("messageBytes"),
              integer("peerBytes"),
              integer("channels"),
              numberOrZero("detectWithinMs"),
              numberOrZero("budgetBytesPerDay"));
      case "send" ->
          new HistoryEvent.Send(
              id(),
              integer("sum"),
              has("bytes") ? integer("bytes") : HistoryEvent.UNKNOWN,
              terms());
      case "stored" -> new HistoryEvent.Stored(id());
      case "confirmed" ->
          new HistoryEvent.Confirmed(
              id(),
              format > 1 && has("sum") ? OptionalLong.of(integer("sum")) : OptionalLong.empty());
      case "failed" -> new HistoryEvent.Failed(id(), text("reason"), flag("mayHaveBeenDelivered"));
      case "dead" -> new HistoryEvent.Dead(id(), text("reason"), flag("mayHaveBeenDelivered"));
      case "deliver" ->
          new HistoryEvent.Deliver(
              text("id"),
              text("from"),
              text("channel"),
              integer("sum"),
              flag("redelivered"),
              numberOrZero("holdMs"));
      case "rejected" -> new HistoryEvent.Rejected(text("id"));
      case "done" -> new HistoryEvent.Done(text("id"));
      case "peer" -> new HistoryEvent.Peer(text("peer"), text("state"));
      case "ledger" -> ledger();
      case "overdue" -> new HistoryEvent.Overdue();
      case "closing" -> new HistoryEvent.Closing();
      case "stop" -> new HistoryEvent.Stop(flag("backlog"));
      default -> throw new IllegalArgumentException("there is no event '" + text("event") + "'");
    };
  }

  double timeMs() {
    return number("ms");
  }

  private HistoryEvent start() {
    if (format < 1 || format > HistoryEvent.FORMAT) {
      throw new IllegalArgumentException(
          "this release reads history formats 1 to " + HistoryEvent.FORMAT + ", not " + format);
    }
    return new HistoryEvent.Start(
        (int) format,
        text("node"),
        text("run"),
        integer("wallMs"),
        flag("quiescent"),
        flag("store"),
        has("clock") ? new HistoryEvent.SharedClock(text("clock"), number("clockMs")) : null);
  }

  private SendTerms terms() {
    boolean deadline = flag("deadline") || has("deadlineMs");
    return new SendTerms(
        !flag("unordered") && !flag("request"),
        deadline ? numberOrZero("deadlineMs") : Double.POSITIVE_INFINITY,
        flag("worth"),
        has("key") ? text("key") : null,
        flag("request"));
  }

  private HistoryEvent ledger() {
    return new HistoryEvent.Ledger(
        text("peer"),
        new HistoryEvent.Traffic(integer("received"), integer("sent"), integer("data")),
        has("unconfirmed")
            ? new HistoryEvent.Unconfirmed(integer("unconfirmed"), integer("unconfirmedBytes"))
            : null,
        json.path("confirmed").asLong(),
        json.path("cost").asDouble(),
        json.path("requestedHeartbeatMs").asDouble());
  }

  private MessageId id() {
    return MessageId.parse(text("id"))
        .orElseThrow(
            () -> new IllegalArgumentException("'id' must be sender/run/receiver/channel/number"));
  }

  private boolean has(String name) {
    return json.hasNonNull(name);
  }

  private String text(String name) {
    return field(name, JsonNode::isTextual, "text").asText();
  }

  private long integer(String name) {
    return field(name, JsonNode::canConvertToExactIntegral, "a whole number").asLong();
  }

  private double number(String name) {
    return field(name, JsonNode::isNumber, "a number").asDouble();
  }

  private double numberOrZero(String name) {
    return has(name) ? number(name) : 0;
  }

  private boolean flag(String name) {
    return has(name) && field(name, JsonNode::isBoolean, "true or false").asBoolean();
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
