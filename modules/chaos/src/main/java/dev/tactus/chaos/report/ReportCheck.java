package dev.tactus.chaos.report;

import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.ViolationKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** One guarantee or expectation, what was found, and examples unless it passed. */
public record ReportCheck(String name, Verdict verdict, String actual, List<String> examples) {
  /** Returns one check for each way to break a guarantee, and one that anything was judged. */
  public static List<ReportCheck> of(CheckResult result) {
    List<ReportCheck> checks = new ArrayList<>();
    for (ViolationKind kind : ViolationKind.values()) {
      checks.add(of(result, kind));
    }
    checks.add(atLeast(1, result.total(Total.JUDGED), "judged"));
    return checks;
  }

  private static ReportCheck of(CheckResult result, ViolationKind kind) {
    long broken = result.count(kind);
    long doubts = result.countDoubts(kind);
    List<String> examples = new ArrayList<>();
    result.violations(kind).forEach(violation -> examples.add(violation.toString()));
    result.doubts(kind).forEach(doubt -> examples.add("perhaps " + doubt));
    return new ReportCheck(
        "none " + kind.label(),
        broken == 0 && doubts > 0 ? Verdict.UNDECIDED : Verdict.of(broken == 0),
        number(broken) + (doubts == 0 ? "" : ", and " + number(doubts) + " undecided"),
        examples);
  }

  /** Returns the check that a count reaches a minimum. */
  public static ReportCheck atLeast(long min, long found, String what) {
    return new ReportCheck(
        "at least " + number(min) + " " + what, Verdict.of(found >= min), number(found), List.of());
  }

  static ReportCheck atMost(long max, long found, String what) {
    return new ReportCheck(
        "at most " + number(max) + " " + what, Verdict.of(found <= max), number(found), List.of());
  }

  /** Says whether it is proved to hold. */
  public boolean passed() {
    return verdict == Verdict.PASSED;
  }

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
