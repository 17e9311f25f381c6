package dev.tactus.cli.promise;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Names that users' scripts rely on. A test adds what today's code really offers, one a line, and
 * then compares that with the recorded list.
 */
final class PromisedNames {
  static final Path FOLDER =
      Path.of(System.getProperty("tactus.root"), "modules/cli/src/test/resources/promised");

  private final Path file;
  private final Set<String> offered = new TreeSet<>();

  PromisedNames(String list) {
    this(FOLDER.resolve(list + ".txt"));
  }

  PromisedNames(Path file) {
    this.file = file;
  }

  void add(String line) {
    offered.add(line);
  }

  /** Adds the path and the type of each value. */
  void addJson(String source, JsonNode json) {
    walk(source + ": ", json);
  }

  private void walk(String path, JsonNode json) {
    if (json.isObject()) {
      json.forEachEntry((key, value) -> walk(path + "." + key, value));
    } else if (json.isArray()) {
      add(path + " array");
      json.forEach(element -> walk(path + "[]", element));
    } else if (json.isNumber() || json.asText().equals("infinite") || isUnknown(path, json)) {
      add(path + " number");
    } else {
      add(path + (json.isTextual() ? " string" : json.isBoolean() ? " boolean" : " null"));
    }
  }

  /** A capacity is a number or null, as the link has shown one or not. */
  private static boolean isUnknown(String path, JsonNode json) {
    return json.isNull() && path.endsWith(".capacityBytesPerSecond");
  }

  List<String> recorded() throws IOException {
    return Files.exists(file) ? Files.readAllLines(file) : List.of();
  }

  void check() throws IOException {
    check(Boolean.getBoolean("tactus.record"));
  }

  /** Recording only ever adds, so no flag lets a removal pass. */
  void check(boolean record) throws IOException {
    List<String> recorded = recorded();
    assertThat(recorded.stream().filter(line -> !offered.contains(line)))
        .as("%s promises these for good, and they are gone; bring them back", file.getFileName())
        .isEmpty();
    if (record) {
      Files.write(file, offered);
      return;
    }
    assertThat(offered.stream().filter(line -> !recorded.contains(line)))
        .as(
            "these are new; to promise them for good, run mvn test -pl modules/cli -am"
                + " -Dtest='*PromiseTest' -Dtactus.record=true and commit %s",
            file.getFileName())
        .isEmpty();
  }
}
