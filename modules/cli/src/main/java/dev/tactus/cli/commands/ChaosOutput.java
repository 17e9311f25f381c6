package dev.tactus.cli.commands;

import dev.tactus.chaos.report.CheckSummary;
import dev.tactus.chaos.report.Verdict;
import java.io.PrintWriter;
import picocli.CommandLine.ExitCode;

/** Prints the output of the chaos commands, which may contain names from users' files. */
final class ChaosOutput {
  private ChaosOutput() {}

  /** Replaces control characters, and writes arrows in ASCII. */
  static void printLine(PrintWriter out, String text) {
    out.println(text.replaceAll("\\p{Cc}", "?").replace("→", "->").replace("↔", "<->"));
    out.flush();
  }

  static void printSummary(PrintWriter out, CheckSummary summary, boolean json) {
    if (json) {
      out.println(summary.json().toPrettyString());
      out.flush();
    } else {
      summary.lines().forEach(text -> printLine(out, text));
    }
  }

  static int exitStatus(CheckSummary summary) {
    return summary.verdict() == Verdict.FAILED ? ExitCode.SOFTWARE : ExitCode.OK;
  }
}
