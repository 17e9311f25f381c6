package dev.tactus.chaos.check;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static dev.tactus.chaos.check.HistoryScript.id;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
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

/** Histories are written as {@link HistoryScript} says. The stores are named by their nodes. */
class HistoryCheckerTest {
  @TempDir Path folder;

  private Path history(String node, String script, boolean store) throws IOException {
    return HistoryScript.write(folder, node, script, store, HistoryEvent.FORMAT);
  }

  /** A 1 among the stores asks for format 1. */
  private CheckResult check(String sender, String receiver, String stores) throws IOException {
    int format = stores.contains("1") ? 1 : HistoryEvent.FORMAT;
    return HistoryChecker.DEFAULT.check(
        List.of(
            HistoryScript.write(folder, "b", receiver, stores.contains("b"), format),
            HistoryScript.write(folder, "a", sender, stores.contains("a"), format)));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          all is well                        | s1 s2 c1 c2 .                   | d1 d2            | -
          a new process sees a marked repeat | s1 s2 s3 c1 c2 c3 .             | d1 d2 / r1 r2 d3 | -
          so does one that forgot the sender | s1 s2 c1 c2 .                   | d1 d2 ~ r1 r2    | -
          the sender dies with sends open    | s1 s2 / s11 c11 .               | d1 d11           | -
          an expired message leaves a gap    | t1 s2 +1 f1:EXPIRED c2 .        | d2               | -
          closing fails what is left         | s1 s2 ; f1:CLOSED n2:CLOSED .   | d1               | -
          so it does in format 1             | s1 s2 f1:CLOSED n2:CLOSED .     | d1               | 1
          an unordered channel               | u1 u2 c1 c2 .                   | d2 d1            | -
          a slow handler                     | s1 +1 c1 .                      | h1               | -
          a handler rejects                  | s1 f1:REJECTED .                | d1 j1            | -
          a message is replaced              | l1 l2 f1:REPLACED c2 .          | d2               | -
          so is a stored one, in a later run | l1 k1 / l11 k11 .               | d11              | a
          a budget cannot carry it           | $ b1 s2 n1:TOO_LARGE c2 .       | d2               | -
          nor can the peer's                 | b1 s2 n1:TOO_LARGE c2 .         | $ d2             | -
          a reply is lost in a restart       | q1 f1:REPLY_LOST .              | d1 /             | -
          stored messages outlive the sender | s1 k1 s2 / s11 k11 .            | d1 o1 d11        | ab
          a store sends them again           | s1 k1 s2 k2 / .                 | d1 d2 r1 r2      | a
          and again after each restart       | s1 k1 / / .                     | d1 r1 r1         | a
          a store gives up on a rejection    | s1 k1 z1:REJECTED .             | d1 j1 .          | a
          an inbox retries                   | s1 k1 .                         | d1 j1 r1 o1      | ab
          an inbox confirms before a handler | s1 c1 .                         | h1 .             | b
          one expires in the outbox          | t1 k1 s2 k2 +1 z1:EXPIRED .     | d2               | a
          one expires in the inbox           | t1 c1 s2 c2 .                   | z1:EXPIRED d2 .  | b
          """)
  void passes(String name, String sender, String receiver, String stores) throws IOException {
    CheckResult result = check(sender, receiver, stores);
    assertThat(result.violations()).isEmpty();
    assertThat(result.doubts()).isEmpty();
    assertThat(result.total(Total.JUDGED)).isPositive();
  }

  @ParameterizedTest(name = "{0}: {1} | {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          LOST              | s1 s2 c1 .                  | d1            | -   | 2
          LOST              | s1 s2 c1 ! ; f2:CLOSED .    | d1            | -   | 2
          LOST              | s1 ! c1 .                   | d1            | -   | 1
          LOST              | s1 s2 s3 c1                 | d1 d3         | -   | 2
          LOST              | t1 +12 f1:EXPIRED .         | .             | -   | 1
          LOST              | t1 +12 / .                  | .             | -   | 1
          LOST              | s1 s2 k1 k2 / .             | d1 .          | ab  | 2
          LOST              | s1 s2 k1 k2                 | d1            | ab1 | 2
          LOST              | s1 s2 k1 k2 ,               | d2            | a   | 1
          LOST              | t1 k1 +2 .                  | .             | a   | 1
          LOST              | t1 k1 ! .                   | .             | a1  | 1
          LOST              | l1 k1 l2 / .                | .             | a   | 1
          LOST              | s1 k1 z1:DAMAGED .          | .             | a   | 1
          LOST              | s1 k1 .                     | d1 j1 .       | a   | 1
          LOST              | $ l1 k1 l2 ; n2:CLOSED .    | .             | a   | 1
          FALSELY_CONFIRMED | s1 c1 .                     | d1 j1 .       | b   | 1
          FALSELY_CONFIRMED | s1 k1 .                     | d1            | -   | 1
          DUPLICATED        | s1 c1 .                     | d1 ~ r1 r1    | -   | 1
          DUPLICATED        | s1 k1 / .                   | d1 r1 r1      | a   | 1
          DUPLICATED        | s1 c1 s2 c2 .               | d1 d2 / r1 r2 | -   | 1
          DUPLICATED        | s1 c1 .                     | d1 d1         | -   | 1
          DUPLICATED        | s1 c1 .                     | d1 r1         | -   | 1
          DUPLICATED        | s1 k1 .                     | d1 r1 .       | ab  | 1
          DUPLICATED        | s1 c1 .                     | d1 / d1       | -   | 1
          DUPLICATED        | s1 k1 .                     | d1 o1 / r1    | ab  | 1
          REORDERED         | s1 s2 c1 c2 .               | d2 d1         | -   | 1
          REORDERED         | s1 s2 c1 c2 .               | d2 / r1       | -   | 1
          REORDERED         | s1 s2 c1 c2 .               | d1 d2 / r2 r1 | -   | 1
          REORDERED         | s1 k1 / s11 k11 .           | d11 d1        | ab  | 1
          INVENTED          | s1 c1 .                     | d1 d2         | -   | 2
          INVENTED          | s1 c1 .                     | d1 d11        | -   | 11
          INVENTED          | s1                          | x1            | -   | 1
          INVENTED          | s1                          | w1            | -   | 1
          FALSELY_CONFIRMED | s1 s2 c1 c2 .               | d1            | -   | 2
          FALSELY_CONFIRMED | s1 ; f1:CLOSED c1 .         | d1            | -   | 1
          FALSELY_CONFIRMED | u1 c1 u2 c2 .               | d2 d1         | 1   | 1
          FALSELY_CONFIRMED | s1 c1 .                     | h1            | -   | 1
          FALSELY_CONFIRMED | q1 c1 .                     | h1 .          | b   | 1
          FALSELY_CONFIRMED | s1 c1 .                     | d1 j1         | -   | 1
          FALSELY_CONFIRMED | k1 .                        | .             | a   | 1
          FALSELY_FAILED    | s1 ; n1:CLOSED .            | d1            | -   | 1
          FALSELY_FAILED    | s1 f1:EXPIRED .             | d1            | -   | 1
          FALSELY_FAILED    | t1 f1:EXPIRED .             | .             | -   | 1
          FALSELY_FAILED    | t1 k1 z1:EXPIRED .          | .             | a   | 1
          FALSELY_FAILED    | s1 f1:CLOSED s2 c2 .        | d2            | 1   | 1
          FALSELY_FAILED    | s1 f1:Oops .                | .             | 1   | 1
          FALSELY_FAILED    | s1 f1:REJECTED .            | .             | 1   | 1
          FALSELY_FAILED    | s1 n1:FULL .                | .             | 1   | 1
          FALSELY_FAILED    | l1 f1:REPLACED l2 c2 .      | d2            | -   | 1
          FALSELY_FAILED    | $ s1 n1:TOO_LARGE .         | $             | -   | 1
          FALSELY_FAILED    | q1 f1:REPLY_LOST .          | d1            | -   | 1
          """)
  void reportsEachViolationWithItsId(
      ViolationKind kind, String sender, String receiver, String stores, long number)
      throws IOException {
    assertThat(check(sender, receiver, stores).violations())
        .singleElement()
        .extracting(CheckResult.Violation::kind, CheckResult.Violation::id)
        .containsExactly(kind, id(number).toString());
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          the history ends with a send open | s1                    | .  | -
          it may be in the outbox           | s1 k1 ,               | .  | a
          its store did not run again       | s1 k1                 | .  | a
          it may be in the inbox            | s1 c1 .               | ,  | b
          format 1 has no dead letters      | t1 k1 .               | .  | a1
          nor does it give a size           | s1 n1:TOO_LARGE .     | .  | 1
          no history sees the disk          | s1 n1:NOT_STORED .    | .  | a
          """)
  void leavesUndecided(String name, String sender, String receiver, String stores)
      throws IOException {
    CheckResult result = check(sender, receiver, stores);
    assertThat(result.violations()).isEmpty();
    assertThat(result.doubts()).extracting(CheckResult.Violation::id).containsExactly("" + id(1));
    assertThat(result.total(Total.JUDGED)).isZero();
  }

  @Test
  void ledgerWithoutUnconfirmedBytesLeavesTheLimitUndecided() throws IOException {
    assertThat(check("s1 +1 c1 .", "d1", "1").doubts())
        .extracting(CheckResult.Violation::kind, CheckResult.Violation::id)
        .containsExactly(tuple(ViolationKind.OVER_A_LIMIT, "a/0"));
  }

  @Test
  void outboxThatNeverEmptiedIsALossThoughAllHasCome() throws IOException {
    assertThat(check("s1 k1 ! ,", "d1 .", "a").violations())
        .extracting(CheckResult.Violation::kind, CheckResult.Violation::id)
        .containsExactly(tuple(ViolationKind.LOST, "a/0"));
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
      assertThat(partial.violations()).isEmpty();
      assertThat(partial.doubts()).hasSize(1);
      assertThat(partial.total(Total.UNJUDGED)).isEqualTo(1);
    }
  }

  /** The rates are for each second, and the data ends after so many seconds. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "only probes, 1, 1, 1, 5, 0",
    "data goes on, 1, 1, 1, 99, 1",
    "probes are too fast, 1, 3, 1, 5, 1",
    "a storm ends in time, 1, 1, 100, 5, 1",
    "the peer is heard, 1, 300, 300, 99, 0",
    "the ledger is written seldom, 4, 1, 1, 99, 1",
    "the sender itself was paused, 60, 1, 1, 99, 0"
  })
  void findsDataSentToADeadPeer(
      String name, int stepSeconds, int probeRate, int dataRate, int dataUntil, int violations)
      throws IOException {
    Path file = history("a", "s1 s2 ; f1:CLOSED", false);
    for (int second = 0; second <= 60; second += stepSeconds) {
      int heard = name.contains("heard") ? second : 0;
      int data = Math.min(second, dataUntil) * dataRate;
      String line =
          "{'event':'ledger','ms':%d,'peer':'b','received':%d,'sent':%d,'data':%d}%n"
              .formatted(second * 1000, heard, data + second * probeRate, data);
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
    assertThat(result.violations()).isEmpty();
    assertThat(result.total(Total.JUDGED)).isOne();
  }

  @Test
  void writerLeavesFileThatIsNoHistoryAlone() throws IOException {
    Path notes = Files.writeString(folder.resolve("a.jsonl"), "my notes");
    HistoryEvent.Start start = new HistoryEvent.Start("a", "0", 0, true, false);
    assertThatIllegalArgumentException().isThrownBy(() -> new HistoryWriter(notes, start));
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
