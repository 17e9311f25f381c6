package dev.tactus.chaos.check;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A history is written in short words. {@code s1} sends message 1 and {@code t1} does so with a
 * deadline, {@code u1} unordered; {@code c1} confirms it and {@code k1} reports it stored; {@code
 * f1} fails it as perhaps delivered, {@code n1} as certainly not, and {@code e1} as expired. {@code
 * d1} delivers it, {@code r1} marked as a repeat, {@code x1} with other bytes, {@code w1} on
 * another channel; {@code o1} is the inbox's record. {@code /} is a restart, {@code !} overdue and
 * {@code .} a stop. Numbers from 10 belong to the sender's second run.
 */
class HistoryCheckerTest {
  @TempDir Path folder;

  private static MessageId id(long number) {
    return new MessageId(new MessageId.Flow("a", number < 10 ? "0" : "1", "b", "c"), number);
  }

  private static HistoryEvent event(String word) {
    if (word.length() == 1) {
      return word.equals(".") ? new HistoryEvent.Stop() : new HistoryEvent.Overdue();
    }
    MessageId id = id(Long.parseLong(word.substring(1)));
    char kind = word.charAt(0);
    return switch (kind) {
      case 's', 't', 'u' -> new HistoryEvent.Send(id, 7, kind == 't', kind != 'u');
      case 'c' -> new HistoryEvent.Confirmed(id);
      case 'k' -> new HistoryEvent.Stored(id);
      case 'f', 'n', 'e' ->
          new HistoryEvent.Failed(id, kind == 'e' ? "EXPIRED" : "CLOSED", kind != 'n');
      case 'o' -> new HistoryEvent.Done(id.toString());
      default ->
          new HistoryEvent.Deliver(
              id.toString(), "a", kind == 'w' ? "other" : "c", kind == 'x' ? 8 : 7, kind == 'r');
    };
  }

  private Path history(String node, String script, boolean store) throws IOException {
    Path file = folder.resolve(node + ".jsonl");
    int run = 0;
    for (String words : script.split("/", -1)) {
      // The hosts' clocks are far apart, and step back at each restart.
      long wallMs = node.hashCode() * 86_400_000L - run;
      try (HistoryWriter writer =
          new HistoryWriter(file, new HistoryEvent.Start(node, "" + run++, wallMs, true, store))) {
        for (String word : words.isBlank() ? new String[0] : words.strip().split(" +")) {
          writer.write(event(word));
        }
      }
    }
    return file;
  }

  private CheckResult check(String sender, String receiver, boolean store) throws IOException {
    return HistoryChecker.DEFAULT.check(
        List.of(history("b", receiver, store), history("a", sender, store)));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          all is well                        | s1 s2 c1 c2 .        | d1 d2           | false
          a new process sees a marked repeat | s1 s2 s3 c1 c2 c3 .  | d1 d2 / r1 r2 d3 | false
          the sender dies with sends open    | s1 s2 / s11 c11 .    | d1 d11          | false
          an expired message leaves a gap    | t1 s2 e1 c2 .        | d2              | false
          closing fails what is left         | s1 s2 f1 n2 .        | d1              | false
          an unordered channel               | u1 u2 c1 c2 .        | d2 d1           | false
          stored messages outlive the sender | s1 k1 s2 / s11 k11 . | d1 o1 d11       | true
          an inbox retries                   | s1 k1 .              | d1 r1 o1        | true
          """)
  void passes(String name, String sender, String receiver, boolean store) throws IOException {
    CheckResult result = check(sender, receiver, store);
    assertThat(result.violations()).isEmpty();
    assertThat(result.total(Total.DELIVERED)).isPositive();
  }

  @ParameterizedTest(name = "{0}: {1} | {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          LOST              | s1 s2 c1 .          | d1            | false | 2
          LOST              | s1 s2 c1 ! f2 .     | d1            | false | 2
          LOST              | s1 ! f1 .           | d1            | false | 1
          LOST              | s1 s2 s3 c1         | d1 d3         | false | 2
          LOST              | s1 s2 k1 k2 / .     | d1            | true  | 2
          DUPLICATED        | s1 c1 .             | d1 d1         | false | 1
          DUPLICATED        | s1 c1 .             | d1 r1         | false | 1
          DUPLICATED        | s1 c1 .             | d1 / d1       | false | 1
          DUPLICATED        | s1 k1 .             | d1 o1 / r1    | true  | 1
          REORDERED         | s1 s2 c1 c2 .       | d2 d1         | false | 1
          REORDERED         | s1 s2 c1 c2 .       | d2 / r1       | false | 1
          REORDERED         | s1 s2 c1 c2 .       | d1 d2 / r2 r1 | false | 1
          REORDERED         | s1 k1 / s11 k11 .   | d11 d1        | true  | 1
          INVENTED          | s1 c1 .             | d1 d2         | false | 2
          INVENTED          | s1 c1 .             | d1 d11        | false | 11
          INVENTED          | s1                  | x1            | false | 1
          INVENTED          | s1                  | w1            | false | 1
          FALSELY_CONFIRMED | s1 s2 c1 c2 .       | d1            | false | 2
          FALSELY_CONFIRMED | s1 f1 c1 .          | d1            | false | 1
          FALSELY_FAILED    | s1 n1 .             | d1            | false | 1
          FALSELY_FAILED    | s1 e1 .             | d1            | false | 1
          """)
  void reportsEachViolationWithItsId(
      ViolationKind kind, String sender, String receiver, boolean store, long number)
      throws IOException {
    assertThat(check(sender, receiver, store).violations())
        .singleElement()
        .extracting(CheckResult.Violation::kind, CheckResult.Violation::id)
        .containsExactly(kind, id(number).toString());
  }

  @Test
  void deliveryToAnotherNodeIsInvented() throws IOException {
    CheckResult result =
        HistoryChecker.DEFAULT.check(List.of(history("a", "s1", false), history("z", "d1", false)));
    assertThat(result.violations(ViolationKind.INVENTED))
        .singleElement()
        .asString()
        .contains("another node");
  }

  @Test
  void missingHistoryFailsUnlessItWasLeftOutOnPurpose() throws IOException {
    for (Path alone : List.of(history("a", "s1 c1 .", false), history("b", "d1", false))) {
      assertThat(HistoryChecker.DEFAULT.check(List.of(alone)).violations())
          .singleElement()
          .asString()
          .contains("--partial");
      CheckResult partial = new HistoryChecker(Duration.ofSeconds(10), true).check(List.of(alone));
      assertThat(partial.passed()).isTrue();
      assertThat(partial.total(Total.UNJUDGED)).isEqualTo(1);
    }
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "only probes, 1, 0, 1, 5, 0",
    "data goes on, 1, 0, 1, 99, 1",
    "probes are too fast, 1, 0, 3, 5, 1",
    "the peer is heard, 1, 1, 3, 99, 0",
    "the sender itself was paused, 20, 0, 1, 99, 0"
  })
  void findsDataSentToADeadPeer(
      String name, int stepSeconds, int heard, int sent, int dataUntil, int violations)
      throws IOException {
    Path file = history("a", "s1 s2 f1", false);
    for (int second = 0; second <= 60; second += stepSeconds) {
      String line =
          "{'event':'ledger','ms':%d,'peer':'b','received':%d,'sent':%d,'data':%d}%n"
              .formatted(second * 1000, second * heard, second * sent, Math.min(second, dataUntil));
      Files.writeString(file, line.replace('\'', '"'), StandardOpenOption.APPEND);
    }
    assertThat(HistoryChecker.DEFAULT.check(List.of(file)).violations())
        .hasSize(violations)
        .allMatch(
            f -> f.kind() == ViolationKind.SENT_TO_DEAD_PEER && f.id().equals(id(2).toString()));
  }

  @Test
  void lineCutByCrashMayEndRunButNotStandInOne() throws IOException {
    Path sender = history("a", "s1", false);
    Files.writeString(sender, "{\"event\":\"conf", StandardOpenOption.APPEND);
    new HistoryWriter(sender, new HistoryEvent.Start("a", "1", 0, true, false)).close();
    assertThat(HistoryChecker.DEFAULT.check(List.of(sender)).total(Total.RUNS)).isEqualTo(2);
    Files.writeString(sender, "{\"ev\n{\"event\":\"stop\",\"ms\":1}\n", StandardOpenOption.APPEND);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HistoryChecker.DEFAULT.check(List.of(sender)))
        .withMessageContaining("a.jsonl: line 5: is not JSON");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"{\"event\":\"Deliver\"}|there is no event", "{\"event\":\"stop\",}|is not JSON"})
  void mistypedLineIsRefusedNotSkipped(String line, String cause) throws IOException {
    Path file = Files.writeString(history("a", "", false), line, StandardOpenOption.APPEND);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HistoryChecker.DEFAULT.check(List.of(file)))
        .withMessageContaining("line 2: " + cause);
  }

  @Test
  void historyMayBeSavedByWindows() throws IOException {
    Path receiver = history("b", "d1", false);
    Files.writeString(
        receiver, "\uFEFF" + Files.readString(receiver).replace("\n", "\r\n\r\n"), UTF_16LE);
    CheckResult result =
        HistoryChecker.DEFAULT.check(List.of(history("a", "s1 c1 .", false), receiver));
    assertThat(result.passed()).isTrue();
  }

  @Test
  void writerLeavesFileThatIsNoHistoryAlone() throws IOException {
    Path notes = Files.writeString(folder.resolve("a.jsonl"), "my notes");
    assertThatIllegalArgumentException().isThrownBy(() -> history("a", "", false));
    assertThat(notes).hasContent("my notes");
  }

  @Test
  void sharesNoCodeWithTheProtocol() {
    String[] checker = {"dev.tactus.chaos.check", "dev.tactus.chaos.history"};
    classes()
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            checker[0],
            checker[1],
            "dev.tactus.faults.internal",
            "java..",
            "com.fasterxml..",
            "org.jspecify..",
            "")
        .check(
            new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages(checker));
  }
}
