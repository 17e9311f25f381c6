package dev.tactus.cli.sidecar;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.cli.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Lays out a sidecar's status for a terminal. */
final class StatusTable {
  private static final List<String> HEADINGS =
      List.of(
          "PEER",
          "STATE",
          "ADDRESS",
          "DELAY",
          "LOSS OUT",
          "LOSS IN",
          "HEARTBEAT",
          "BACKLOG",
          "CONFIRMED",
          "COST",
          "PREDICTED",
          "QUEUEING",
          "CAPACITY");

  /** The columns before this one are words, and stand to the left. */
  private static final int FIRST_FIGURE = 3;

  private StatusTable() {}

  static String of(JsonNode status) {
    JsonNode mailbox = status.path("mailbox");
    String heading =
        "%s: %s incoming messages wait for a consumer, %s are taken and unconfirmed\n\n"
            .formatted(
                text(status.path("name").asText()),
                mailbox.path("waiting"),
                mailbox.path("leased"));
    List<List<String>> rows = new ArrayList<>(List.of(HEADINGS));
    StringBuilder notes = new StringBuilder();
    for (Map.Entry<String, JsonNode> peer : status.path("ledger").path("peers").properties()) {
      rows.add(row(peer.getKey(), peer.getValue()));
      String trouble = peer.getValue().path("trouble").asText();
      String note = trouble.isEmpty() ? peer.getValue().path("reason").asText() : trouble;
      notes.append(text(peer.getKey() + ": " + note)).append('\n');
    }
    return heading + (rows.size() == 1 ? "No peers.\n" : align(rows) + "\n" + notes);
  }

  private static List<String> row(String name, JsonNode page) {
    return List.of(
        text(name),
        text(page.path("state").asText()),
        text(page.path("address").asText()),
        figure("%.1fms", page.path("oneWayDelayMs"), 1),
        figure("%.1f%%", page.path("lossOut"), 100),
        figure("%.1f%%", page.path("lossIn"), 100),
        figure("%.0fms", page.path("requestedHeartbeatMs"), 1),
        figure("%.0f", page.path("messagesUnconfirmed"), 1),
        figure("%.0f", page.path("messagesConfirmed"), 1),
        figure("%.2f", page.path("costPerMessage"), 1),
        figure("%.2f", page.path("predictedCostPerMessage"), 1),
        figure("%.1fms", page.path("queueingDelayMs"), 1),
        figure("%.0fkbit/s", page.path("capacityBytesPerSecond"), 8e-3));
  }

  private static String align(List<List<String>> rows) {
    return String.join("\n", Table.lines(rows, FIRST_FIGURE)) + "\n";
  }

  private static String figure(String format, JsonNode value, double scale) {
    return value.isNumber() ? String.format(Locale.ROOT, format, scale * value.asDouble()) : "-";
  }

  private static String text(String text) {
    return text.isEmpty() ? "-" : text.replaceAll("\\p{Cc}", "?");
  }
}
