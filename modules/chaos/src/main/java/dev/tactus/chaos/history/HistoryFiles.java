package dev.tactus.chaos.history;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Finds the histories that a user named. */
public final class HistoryFiles {
  private HistoryFiles() {}

  /** Returns the paths, with each folder replaced by its {@code *.jsonl} files. */
  public static List<Path> expand(List<Path> paths) throws IOException {
    List<Path> histories = new ArrayList<>();
    for (Path path : paths) {
      if (!Files.isDirectory(path)) {
        histories.add(path);
        continue;
      }
      try (Stream<Path> files = Files.list(path)) {
        if (!histories.addAll(files.filter(HistoryFiles::isHistory).sorted().toList())) {
          throw new IllegalArgumentException(path + ": holds no history named *.jsonl");
        }
      }
    }
    return histories;
  }

  private static boolean isHistory(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".jsonl");
  }
}
