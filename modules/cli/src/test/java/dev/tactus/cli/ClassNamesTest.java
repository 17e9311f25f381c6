package dev.tactus.cli;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A search for a class by its name finds one file, in all modules, their tests and the benchmark.
 */
class ClassNamesTest {
  private static final Path ROOT = Path.of(System.getProperty("tactus.root"));
  private static final int MAX_REPEATED_NAMES = 10;

  /** A top-level class. It is promised if it is public, and in a package exported to all. */
  private record SourceFile(Path path, boolean promised) {}

  @Test
  void onlyAFewPromisedClassesShareAName() throws IOException {
    List<SourceFile> files = sourceFiles();
    List<List<SourceFile>> repeated =
        files.stream().collect(groupingBy(file -> file.path().getFileName())).values().stream()
            .filter(sameName -> sameName.size() > 1)
            .toList();

    assertThat(files)
        .anyMatch(SourceFile::promised)
        .anyMatch(file -> file.path().startsWith("bench"));
    assertThat(repeated)
        .as("rename each class here that is not promised")
        .allMatch(sameName -> sameName.stream().allMatch(SourceFile::promised))
        .hasSizeLessThanOrEqualTo(MAX_REPEATED_NAMES);
  }

  private static List<SourceFile> sourceFiles() throws IOException {
    List<SourceFile> files = new ArrayList<>();
    try (Stream<Path> modules = Files.list(ROOT.resolve("modules"))) {
      for (Path module : Stream.concat(modules, Stream.of(ROOT.resolve("bench"))).toList()) {
        files.addAll(sourceFiles(module.resolve("src/main/java")));
        files.addAll(sourceFiles(module.resolve("src/test/java")));
      }
    }
    return files;
  }

  private static List<SourceFile> sourceFiles(Path sources) throws IOException {
    if (!Files.isDirectory(sources)) {
      return List.of();
    }
    Path descriptor = sources.resolve("module-info.java");
    String exports = Files.exists(descriptor) ? Files.readString(descriptor) : "";
    List<SourceFile> files = new ArrayList<>();
    try (Stream<Path> tree = Files.walk(sources)) {
      for (Path file : tree.filter(ClassNamesTest::declaresAClass).toList()) {
        String packageName =
            sources.relativize(file.getParent()).toString().replaceAll("[/\\\\]", ".");
        boolean promised =
            exports.contains("exports " + packageName + ";")
                && Files.readString(file).contains("\npublic ");
        files.add(new SourceFile(ROOT.relativize(file), promised));
      }
    }
    return files;
  }

  private static boolean declaresAClass(Path file) {
    return file.getFileName().toString().matches("\\w+\\.java");
  }
}
