package dev.tactus.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs each Java block of the manual as it is written, but for the ports. A call whose
 * comment starts with a number must return that number.
 */
class SnippetsTest {
  private static final Path DOCS = Path.of(System.getProperty("tactus.root"), "docs");
  private static final Pattern BLOCK = Pattern.compile("(?s)```java\n(.*?)```");
  private static final Pattern FIGURE =
      Pattern.compile("(?m)^ *([^=\n]*\\)); +// (\\d+(?:\\.\\d+)?)\\b.*$");

  @TempDir Path folder;

  @Test
  void eachJavaBlockRuns() throws Exception {
    List<String> snippets = snippets();
    assertThat(snippets).hasSizeGreaterThan(10).anyMatch(code -> code.contains("expect("));
    try (InputStream frame = getClass().getResourceAsStream("/snippets.java.txt")) {
      Files.writeString(
          folder.resolve("Snippets.java"),
          new String(frame.readAllBytes(), UTF_8)
              .replace("// SNIPPETS", String.join("", snippets)));
    }

    Path log = folder.resolve("log");
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Dfile.encoding=UTF-8",
                "-cp",
                System.getProperty("java.class.path"),
                "Snippets.java")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    java.waitFor(2, TimeUnit.MINUTES);
    java.destroyForcibly().waitFor();

    assertThat(log).content(UTF_8).contains("all have run");
  }

  private static List<String> snippets() throws IOException {
    List<String> snippets = new ArrayList<>();
    try (Stream<Path> pages = Files.list(DOCS)) {
      for (Path page : pages.filter(each -> each.toString().endsWith(".md")).sorted().toList()) {
        String text = Files.readString(page);
        for (Matcher block = BLOCK.matcher(text); block.find(); ) {
          long line = text.substring(0, block.start(1)).lines().count();
          snippets.add(statement(page.getFileName() + ":" + line, block.group(1)));
        }
      }
    }
    return snippets;
  }

  private static String statement(String where, String block) {
    String code =
        FIGURE
            .matcher(block)
            .replaceAll("expect($1, \"$2\");")
            .replaceAll("\"127\\.0\\.0\\.1:\\d+\"", "address");
    String ownName = code.contains("Node node =") ? "unused" : "node";
    return "play(\"%s\", %s, (%s, address) -> {%n%s});%n"
        .formatted(where, code.contains(".bind("), ownName, code);
  }
}
