package dev.tactus.chaos.run;

import dev.tactus.chaos.scenario.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where a run keeps its files. A node's name is reduced to plain letters for their names. */
public record RunFolder(Path path, Scenario scenario) {
  private static final String RUN_FILES =
      "node-\\d+-[\\w-]*\\.(jsonl|log|store)|report\\.html|junit\\.xml";

  /** Makes the folder, and removes the files of an earlier run from it, but no others. */
  void prepare() throws IOException {
    try {
      Files.createDirectories(path);
    } catch (IOException failure) {
      throw new IllegalArgumentException("cannot make the folder " + path, failure);
    }
    try (Stream<Path> files = Files.list(path)) {
      for (Path file : files.toList()) {
        if (String.valueOf(file.getFileName()).matches(RUN_FILES)) {
          delete(file);
        }
      }
    }
  }

  private static void delete(Path tree) throws IOException {
    try (Stream<Path> files = Files.walk(tree)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  Path dataDir(int node) {
    return file(node, ".store");
  }

  Path history(int node) {
    return file(node, ".jsonl");
  }

  Path log(int node) {
    return file(node, ".log");
  }

  List<Path> histories() {
    return IntStream.range(0, scenario.nodes().size()).mapToObj(this::history).toList();
  }

  /** Returns the HTML page. */
  public Path page() {
    return path.resolve("report.html");
  }

  /** Returns the JUnit XML. */
  public Path junit() {
    return path.resolve("junit.xml");
  }

  private Path file(int node, String extension) {
    String plain = scenario.nodes().get(node).name().replaceAll("[^\\w-]", "_");
    return path.resolve("node-" + (node + 1) + "-" + plain + extension);
  }
}
