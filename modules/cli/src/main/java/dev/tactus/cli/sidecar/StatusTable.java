package dev.tactus.cli.sidecar;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.cli.text.TextTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Lays out a sidecar's status for a terminal. */
public final class StatusTable {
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

  private static final List<String> PATH_HEADINGS =
      List.of("PEER/PATH", "STATE", "ADDRESS", "DELAY", "LOSS OUT", "SENT", "RECEIVED", "COST");

  /** The columns before this one hold text, and are left-aligned. */
  private static final int FIRST_NUMERIC_COLUMN = 3;

  private StatusTable() {}

  public static String of(JsonNode status) {
    JsonNode mailbox = status.path("mailbox");
    String heading =
        "%s: %s incoming messages wait for a consumer, %s are taken and unconfirmed\n%s\n"
            .formatted(
                text(status.path("name").asText()),
                mailbox.path("waiting"),
                mailbox.path("leased"),
                budget(status.path("ledger")) + links(status.at("/ledger/links")));
    List<List<String>> rows = new ArrayList<>(List.of(HEADINGS));
    List<List<String>> paths = new ArrayList<>(List.of(PATH_HEADINGS));
    StringBuilder notes = new StringBuilder();
    for (Map.Entry<String, JsonNode> peer : status.path("ledger").path("peers").properties()) {
      rows.add(row(peer.getKey(), peer.getValue()));
      peer.getValue()
          .path("paths")
          .forEachEntry((name, path) -> paths.add(pathRow(peer.getKey() + "/" + name, path)));
      String trouble = peer.getValue().path("trouble").asText();
      String note = trouble.isEmpty() ? peer.getValue().path("reason").asText() : trouble;
      notes.append(text(peer.getKey() + ": " + note)).append('\n');
    }
    String pathTable = paths.size() == 1 ? "" : align(paths) + "\n";
    return heading + (rows.size() == 1 ? "No peers.\n" : align(rows) + "\n" + pathTable + notes);
  }

  private static String links(JsonNode links) {
    StringBuilder lines = new StringBuilder();
    links.forEachEntry(
        (name, link) -> {
          String state = link.path("up").asBoolean() ? "up" : "down";
          String budget = budget(link);
          lines.append("link %s is %s".formatted(text(name), state));
          lines.append(budget.isEmpty() ? "\n" : "; " + budget);
        });
    return lines.toString();
  }

  private static List<String> pathRow(String name, JsonNode path) {
    return List.of(
        text(name),
        text(path.path("state").asText()),
        text(path.path("address").asText()),
        number("%.1fms", path.path("oneWayDelayMs"), 1),
        number("%.1f%%", path.path("lossOut"), 100),
        number("%.3fMB", path.path("bytesSent"), 1e-6),
        number("%.3fMB", path.path("bytesReceived"), 1e-6),
        number("%.2f", path.path("sendingCost"), 1));
  }

  private static String budget(JsonNode ledger) {
    if (!ledger.path("budgetBytes").isNumber()) {
      return "";
    }
    return "budget: %s of %s spent in the last %s, and %s forecast\n"
        .formatted(
            number("%.3fMB", ledger.path("budgetSpentBytes"), 1e-6),
            number("%.3fMB", ledger.path("budgetBytes"), 1e-6),
            number("%.0fh", ledger.path("budgetPeriodMs"), 1 / 3.6e6),
            number("%.3fMB", ledger.path("budgetForecastBytes"), 1e-6));
  }

  private static List<String> row(String name, JsonNode peer) {
    return List.of(
        text(name),
        text(peer.path("state").asText()),
        text(peer.path("address").asText()),
        number("%.1fms", peer.path("oneWayDelayMs"), 1),
        number("%.1f%%", peer.path("lossOut"), 100),
        number("%.1f%%", peer.path("lossIn"), 100),
        number("%.0fms", peer.path("requestedHeartbeatMs"), 1),
        number("%.0f", peer.path("messagesUnconfirmed"), 1),
        number("%.0f", peer.path("messagesConfirmed"), 1),
        number("%.2f", peer.path("costPerMessage"), 1),
        number("%.2f", peer.path("predictedCostPerMessage"), 1),
        number("%.1fms", peer.path("queueingDelayMs"), 1),
        number("%.0fkbit/s", peer.path("capacityBytesPerSecond"), 8e-3));
  }

  private static String align(List<List<String>> rows) {
    return String.join("\n", TextTable.lines(rows, FIRST_NUMERIC_COLUMN)) + "\n";
  }

  private static String number(String format, JsonNode value, double scale) {
    return value.isNumber() ? String.format(Locale.ROOT, format, scale * value.asDouble()) : "-";
  }

  private static String text(String text) {
    return text.isEmpty() ? "-" : text.replaceAll("\\p{Cc}", "?");
  }
}
