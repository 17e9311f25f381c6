package dev.tactus.bench.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The benchmark's page in the docs, where each suite owns the text between its two marks. */
public final class DocsPublisher {
  private final Path docs;

  public DocsPublisher(Path docs) {
    this.docs = docs;
  }

  /** Replaces a suite's figures. A suite that has no place yet gets one at the end. */
  public void publish(String suite, SuiteReport report, int runs) throws IOException {
    Path file = docs.resolve("benchmarks.md");
    String start = "<!-- " + suite + " -->\n";
    String end = "<!-- end " + suite + " -->\n";
    String text = Files.readString(file);
    if (!text.contains(start)) {
      text += "\n## " + suite + "\n\n" + start + end;
    }
    int from = text.indexOf(start) + start.length();
    int until = text.indexOf(end, from);
    if (until < 0) {
      throw new IOException(file + " lacks the line " + end.strip());
    }
    String origin =
        "`bench/run %s`: %d runs on %d cores (%s), Linux %s, JDK %s.\n"
            .formatted(
                suite,
                runs,
                Runtime.getRuntime().availableProcessors(),
                processor(),
                System.getProperty("os.version").replaceFirst("-.*", ""),
                System.getProperty("java.version"));
    report.savePlots(docs);
    Files.writeString(
        file, text.substring(0, from) + "\n" + report.markdown() + origin + text.substring(until));
  }

  private static String processor() throws IOException {
    return Files.readAllLines(Path.of("/proc/cpuinfo")).stream()
        .filter(line -> line.startsWith("model name"))
        .map(line -> line.substring(line.indexOf(':') + 1).strip())
        .findFirst()
        .orElse(System.getProperty("os.arch"));
  }
}
