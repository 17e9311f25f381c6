package dev.tactus.chaos.report;

import dev.tactus.chaos.check.Breach;
import dev.tactus.chaos.check.Verdict;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One guarantee or expectation, what was found, and examples if it failed. */
public record Check(String name, boolean passed, String found, List<String> examples) {
  /** Returns one check for each way to break a guarantee. */
  public static List<Check> of(Verdict verdict) {
    return Stream.of(Breach.values())
        .map(
            breach ->
                new Check(
                    "none " + breach.label(),
                    verdict.count(breach) == 0,
                    number(verdict.count(breach)),
                    verdict.findings(breach).stream().map(Object::toString).toList()))
        .toList();
  }

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
