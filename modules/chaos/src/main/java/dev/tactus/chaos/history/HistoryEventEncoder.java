package dev.tactus.chaos.history;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;

/** Turns events into the lines of a history. */
public final class HistoryEventEncoder {
  private final ObjectNode json = JsonNodeFactory.instance.objectNode();

  private HistoryEventEncoder() {}

  /** Returns a JSON object and a line feed. */
  public static String line(double timeMs, HistoryEvent event) {
    HistoryEventEncoder encoder = new HistoryEventEncoder();
    encoder.json.put("event", event.getClass().getSimpleName().toLowerCase(Locale.ROOT));
    encoder.json.put("ms", timeMs);
    encoder.putNodeEvent(event);
    encoder.putMessageEvent(event);
    return encoder.json + "\n";
  }

  private void putNodeEvent(HistoryEvent event) {
    if (event instanceof HistoryEvent.Start e) {
      json.put("format", e.format()).put("node", e.node()).put("run", e.run());
      json.put("wallMs", e.wallMs()).put("quiescent", e.quiescent()).put("store", e.store());
      if (e.clock() != null) {
        json.put("clock", e.clock().name()).put("clockMs", e.clock().startMs());
      }
    } else if (event instanceof HistoryEvent.Limits e) {
      json.put("messageBytes", e.messageBytes()).put("peerBytes", e.peerBytes());
      json.put("channels", e.channels());
      putIfPositive("detectWithinMs", e.detectWithinMs());
      putIfPositive("budgetBytesPerDay", e.budgetBytesPerDay());
    } else if (event instanceof HistoryEvent.Peer e) {
      json.put("peer", e.peer()).put("state", e.state());
    } else if (event instanceof HistoryEvent.Ledger e) {
      json.put("peer", e.peer()).put("received", e.traffic().received());
      json.put("sent", e.traffic().sent()).put("data", e.traffic().data());
      if (e.unconfirmed() != null) {
        json.put("unconfirmed", e.unconfirmed().messages());
        json.put("unconfirmedBytes", e.unconfirmed().bytes());
      }
      json.put("confirmed", e.confirmed()).put("cost", e.cost());
      json.put("requestedHeartbeatMs", e.deltaMs());
    } else if (event instanceof HistoryEvent.Stop e) {
      putIf("backlog", e.backlog());
    }
  }

  private void putMessageEvent(HistoryEvent event) {
    if (event instanceof HistoryEvent.Send e) {
      json.put("id", e.id().toString()).put("sum", e.checksum());
      if (e.bytes() != HistoryEvent.UNKNOWN) {
        json.put("bytes", e.bytes());
      }
      putTerms(e.terms());
    } else if (event instanceof HistoryEvent.Stored e) {
      json.put("id", e.id().toString());
    } else if (event instanceof HistoryEvent.Confirmed e) {
      json.put("id", e.id().toString());
      e.replyChecksum().ifPresent(sum -> json.put("sum", sum));
    } else if (event instanceof HistoryEvent.Failed e) {
      json.put("id", e.id().toString()).put("reason", e.reason());
      json.put("mayHaveBeenDelivered", e.mayHaveBeenDelivered());
    } else if (event instanceof HistoryEvent.Dead e) {
      json.put("id", e.id().toString()).put("reason", e.reason());
      json.put("mayHaveBeenDelivered", e.mayHaveBeenDelivered());
    } else if (event instanceof HistoryEvent.Deliver e) {
      json.put("id", e.id()).put("from", e.from()).put("channel", e.channel());
      json.put("sum", e.checksum());
      putIf("redelivered", e.redelivered());
      putIfPositive("holdMs", e.holdMs());
    } else if (event instanceof HistoryEvent.Rejected e) {
      json.put("id", e.id());
    } else if (event instanceof HistoryEvent.Done e) {
      json.put("id", e.id());
    }
  }

  private void putTerms(SendTerms terms) {
    putIf("deadline", terms.hasDeadline());
    putIfPositive("deadlineMs", terms.hasDeadline() ? terms.deadlineMs() : 0);
    putIf("unordered", !terms.ordered());
    putIf("worth", terms.worth());
    putIf("request", terms.request());
    if (terms.key() != null) {
      json.put("key", terms.key());
    }
  }

  private void putIf(String flag, boolean set) {
    if (set) {
      json.put(flag, true);
    }
  }

  private void putIfPositive(String name, double value) {
    if (value > 0) {
      json.put(name, value);
    }
  }
}
