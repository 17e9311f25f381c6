package dev.tactus.cli.chaos;

import dev.tactus.chaos.report.Summary;
import java.io.PrintWriter;
import picocli.CommandLine.ExitCode;

/** Prints lines that hold names from users' files. */
final class Printing {
  private Printing() {}

  /** Keeps a line one line, and uses arrows that every terminal has. */
  static void line(PrintWriter out, String text) {
    out.println(text.replaceAll("\\p{Cc}", "?").replace("→", "->").replace("↔", "<->"));
    out.flush();
  }

  /** Prints the outcome, and returns the exit status. */
  static int outcome(PrintWriter out, Summary summary, boolean json) {
    if (json) {
      out.println(summary.json().toPrettyString());
      out.flush();
    } else {
      summary.lines().forEach(text -> line(out, text));
    }
    return summary.passed() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
