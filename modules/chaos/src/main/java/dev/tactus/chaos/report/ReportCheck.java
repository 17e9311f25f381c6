package dev.tactus.chaos.report;

import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.ViolationKind;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One guarantee or expectation, what was found, and examples if it failed. */
public record ReportCheck(String name, boolean passed, String actual, List<String> examples) {
  /** Returns one check for each way to break a guarantee. */
  public static List<ReportCheck> of(CheckResult checkResult) {
    return Stream.of(ViolationKind.values())
        .map(
            kind ->
                new ReportCheck(
                    "none " + kind.label(),
                    checkResult.count(kind) == 0,
                    number(checkResult.count(kind)),
                    checkResult.violations(kind).stream().map(Object::toString).toList()))
        .toList();
  }

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
