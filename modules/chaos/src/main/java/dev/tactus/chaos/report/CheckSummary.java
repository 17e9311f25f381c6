package dev.tactus.chaos.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.CheckResult.Total;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** The outcome of a run or a check, for a terminal or a script. */
public record CheckSummary(CheckResult checkResult, List<ReportCheck> checks) {
  private static final int EXAMPLES_SHOWN = 10;

  /** Returns the worst verdict of any check. */
  public Verdict verdict() {
    return checks.stream().map(ReportCheck::verdict).max(Comparator.naturalOrder()).orElseThrow();
  }

  /** Returns the totals in one sentence. */
  public String totals() {
    List<String> parts = new ArrayList<>();
    part(parts, Total.SENT, "sent", true);
    part(parts, Total.DELIVERED, "delivered", true);
    part(parts, Total.CONFIRMED, "confirmed", true);
    part(parts, Total.STORED, "stored", false);
    part(parts, Total.FAILED, "failed with a cause", false);
    part(parts, Total.REPLACED, "replaced", false);
    part(parts, Total.REPEATED, "repeated and marked", false);
    part(parts, Total.ORPHANED, "open when their sender was killed", false);
    part(parts, Total.UNJUDGED, "not checked", false);
    return String.join(", ", parts)
        + "; "
        + ReportCheck.number(checkResult.total(Total.RUNS))
        + " processes.";
  }

  private void part(List<String> parts, Total total, String what, boolean always) {
    if (always || checkResult.total(total) > 0) {
      parts.add(ReportCheck.number(checkResult.total(total)) + " " + what);
    }
  }

  /** Returns the lines to print. They may hold any character of a name or an id. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>(List.of(totals()));
    for (ReportCheck check : checks) {
      String mark =
          switch (check.verdict()) {
            case PASSED -> "  ok    ";
            case UNDECIDED -> "  ?     ";
            case FAILED -> "  FAIL  ";
          };
      lines.add(mark + check.name() + " (" + check.actual() + ")");
      check.examples().stream().limit(EXAMPLES_SHOWN).forEach(e -> lines.add("          " + e));
    }
    lines.add(
        switch (verdict()) {
          case PASSED -> "Passed.";
          case UNDECIDED -> "Undecided in part. Nothing broke in what could be judged.";
          case FAILED -> "Failed.";
        });
    return lines;
  }

  /** Returns the same as a JSON object. */
  public ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("passed", verdict() != Verdict.FAILED).put("verdict", verdict().label());
    for (Total total : Total.values()) {
      json.put(total.name().toLowerCase(Locale.ROOT), checkResult.total(total));
    }
    ArrayNode list = json.putArray("checks");
    for (ReportCheck check : checks) {
      ObjectNode entry = list.addObject().put("name", check.name());
      entry.put("passed", check.passed()).put("verdict", check.verdict().label());
      check.examples().forEach(entry.put("found", check.actual()).putArray("examples")::add);
    }
    ArrayNode violations = json.putArray("findings");
    for (CheckResult.Violation violation : checkResult.violations()) {
      violations
          .addObject()
          .put("kind", violation.kind().label())
          .put("id", violation.id())
          .put("detail", violation.detail());
    }
    return json;
  }
}
