package dev.tactus.cli.histories;

import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.HistoryChecker;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryEventEncoder;
import dev.tactus.chaos.history.HistoryFiles;
import dev.tactus.chaos.history.HistoryReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The lines of all nodes of a run, node after node, in a list that a test may change. */
record Histories(List<Line> lines) {
  /** An event of a run, at a time of that run. */
  record Line(HistoryEvent.Start run, double ms, HistoryEvent event) {
    Line with(HistoryEvent other) {
      return new Line(run, ms, other);
    }
  }

  static Histories read(Path folder) throws IOException {
    List<Line> lines = new ArrayList<>();
    for (Path file : HistoryFiles.expand(List.of(folder))) {
      HistoryReader.read(file, (run, ms, event) -> lines.add(new Line(run, ms, event)));
    }
    return new Histories(lines);
  }

  Histories copy() {
    return new Histories(new ArrayList<>(lines));
  }

  /** Writes a file for each node, and checks those. */
  CheckResult check(Path folder) throws IOException {
    Map<String, StringBuilder> texts = new TreeMap<>();
    for (Line line : lines) {
      texts
          .computeIfAbsent(line.run().node(), node -> new StringBuilder())
          .append(HistoryEventEncoder.line(line.ms(), line.event()));
    }
    List<Path> files = new ArrayList<>();
    for (StringBuilder text : texts.values()) {
      files.add(Files.writeString(folder.resolve(files.size() + ".jsonl"), text));
    }
    return HistoryChecker.DEFAULT.check(files);
  }
}
