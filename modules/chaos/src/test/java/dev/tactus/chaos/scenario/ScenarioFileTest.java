package dev.tactus.chaos.scenario;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.Link;
import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioFileTest {
  private static final String HEAD = "duration: 60s\nnodes: [a, b, c]\nload: {rate: 5/s}\n";

  /** The interfaces are a/wifi, a/lte, b/x and b/y, from 0. */
  private static final String LINKED =
      """
      duration: 60s
      nodes:
        a: {links: {wifi: {}, lte: {C_Byte: 0.5, budget: 5MB/day}}}
        b: {links: [x, y]}
      load: {rate: 5/s}
      """;

  @TempDir Path folder;

  private Scenario read(String yaml) throws IOException {
    return read(Files.writeString(folder.resolve("s.yaml"), yaml));
  }

  private static Scenario read(Path file) throws IOException {
    return new ScenarioFile(file, Optional.empty(), Optional.empty()).read();
  }

  @Test
  void everyShippedScenarioReads() throws IOException {
    Path shipped = Path.of(System.getProperty("tactus.root"), "modules/chaos/scenarios");
    try (Stream<Path> files = Files.list(shipped)) {
      for (Path file : files.toList()) {
        assertThat(read(file).steps()).as(file.toString()).isNotEmpty();
      }
    }
  }

  @Test
  void laterStepsChangeOnlyTheKeysAndLinksThatTheyName() throws IOException {
    Scenario scenario =
        read(
            HEAD
                + """
                timeline:
                  - {at: 20s, for: 5s, link: {loss: 0%}}
                  - link: delay=10ms, loss=1%
                  - {at: 10s, for: 5s, link: {delay: 30ms}, from: a, to: b}
                  - {at: 18s, for: 5s, partition: c}
                """);
    DirectedLink ab = new DirectedLink(0, 1);
    assertThat(scenario.faults(ab, ofSeconds(10))).isEqualTo(faults("delay=30ms,loss=1%"));
    assertThat(scenario.faults(ab.reversed(), ofSeconds(10)))
        .isEqualTo(faults("delay=10ms,loss=1%"));
    assertThat(scenario.faults(ab, ofSeconds(15))).isEqualTo(faults("delay=10ms,loss=1%"));
    assertThat(scenario.faults(ab, ofSeconds(21))).isEqualTo(faults("delay=10ms"));
    assertThat(scenario.faults(new DirectedLink(2, 0), ofSeconds(21)).loss()).isEqualTo(1);
    assertThat(scenario.faults(ab, ofSeconds(60)).isNone()).isTrue();
  }

  private static Faults faults(String list) {
    return Faults.parse(list).withSeed(1);
  }

  @Test
  void traceIsFoundBesideTheFile() throws IOException {
    Files.writeString(folder.resolve("drive.txt"), "20\n30\n");
    Scenario scenario = read(HEAD + "timeline: [{link: {trace: drive.txt}}]");
    assertThat(scenario.faults(new DirectedLink(0, 1), ofSeconds(1)).trace().orElseThrow().probes())
        .isEqualTo(2);
  }

  @Test
  void seedDecidesTheRandomTimeline() throws IOException {
    String random = HEAD + "random: {every: 200ms, longest: 1s}\nseed: ";
    List<TimelineStep> steps = read(random + 3).steps();
    assertThat(labels(read(random + 3).steps())).isEqualTo(labels(steps));
    assertThat(labels(read(random + 4).steps())).isNotEqualTo(labels(steps));
    assertThat(steps).extracting(TimelineStep::kind).contains(TimelineStep.Kind.values());
    assertThat(steps)
        .allMatch(one -> steps.stream().noneMatch(s -> s != one && s.conflictsWith(one)));
  }

  @Test
  void stepAimsAtOneLinkOrAtAllOfANode() throws IOException {
    Scenario scenario =
        read(
            LINKED
                + """
                timeline:
                  - {link: {delay: 1s}, from: a, to: b/y}
                  - {partition: a/lte}
                """);

    assertThat(scenario.steps())
        .extracting(TimelineStep::label)
        .containsExactly("delay=1s on a → b/y", "partition a/lte ↔ a/wifi, b");
    var links = scenario.interfaces().between(List.of(0, 1, 2, 3), List.of(0, 1, 2, 3));
    assertThat(links)
        .filteredOn(link -> !scenario.faults(link, ofSeconds(1)).delay().isZero())
        .containsExactly(new DirectedLink(0, 3), new DirectedLink(1, 3));
    assertThat(links)
        .filteredOn(link -> scenario.faults(link, ofSeconds(1)).loss() == 1)
        .hasSize(4)
        .allMatch(link -> link.from() == 1 || link.to() == 1);
    assertThat(scenario.nodes().get(0).links().get(1).at("127.0.0.2"))
        .isEqualTo(Link.parse("lte=127.0.0.2,c-byte=0.5,budget=5MB/day"));
  }

  @Test
  void randomStepsHitSingleLinksAndWholeNodes() throws IOException {
    assertThat(read(LINKED + "random: {every: 1s, faults: [cut]}").steps())
        .extracting(TimelineStep::label)
        .contains("cut a → b")
        .anyMatch(label -> label.contains("a/lte"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [x, y]          | [x, x]              | line 4: link 'x' is listed twice
          [x, y]          | [x, y, z, v, w]     | line 4: link 'w' is one too many
          [x, y]          | [x, y=z]            | line 4: link name 'y=z'
          C_Byte: 0.5     | c-byte: -1          | line 3: link 'lte': c-byte must be a price
          C_Byte: 0.5     | speed: 1            | line 3: lte has no key 'speed'
          load:           | timeline: [{cut: {to: b/z}}]~load: | line 5: the node 'b' has no link 'z'; its links are x, y
          """)
  void mistakeInALinkGetsItsLineAndCause(String right, String wrong, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(LINKED.replace(right, wrong.replace('~', '\n'))))
        .withMessageContaining(message);
  }

  private static List<String> labels(List<TimelineStep> steps) {
    return steps.stream()
        .map(step -> step.start() + " " + step.end() + " " + step.label())
        .toList();
  }

  @Test
  void namesStayTextAndFileMayBeSavedByWindows() throws IOException {
    String yaml =
        "\uFEFFDuration: 1s\r\nPrices: Metered\r\nnodes:\r\n  no:\r\n  010: {prices: realtime}\r\n"
            + "load: {rate: 1, from: no}\r\n";
    assertThat(read(Files.writeString(folder.resolve("s.YAML"), yaml, UTF_16LE)).nodes())
        .map(node -> List.of(node.name(), node.prices(), node.load().to()))
        .containsExactly(
            List.of("no", Prices.METERED, List.of("010")),
            List.of("010", Prices.REALTIME, List.of()));
  }

  @Test
  void pastedSpacesAndAClosingMarkerChangeNothing() throws IOException {
    assertThat(read(HEAD.replace(' ', '\u00A0') + "---\n").nodes()).isEqualTo(read(HEAD).nodes());
  }

  @Test
  void aNameInALegacyCodePageIsRefusedWithItsLine() throws IOException {
    Path file =
        Files.writeString(folder.resolve("s.yaml"), HEAD.replace("c]", "Köln]"), ISO_8859_1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(file))
        .withMessageContaining("line 2: this line is not UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          timline: []                                  | line 4: a scenario has no key 'timline'
          duration: 5s                                 | line 4: 'duration' is given twice
          network: docker                              | line 4: network must be one of proxy, namespaces
          timeline:~- {kill: d}                        | line 5: there is no node 'd'
          timeline:~- at: 1s~  link:~    loss: 150%    | line 7: loss must be a probability
          timeline:~- {link: {lag: 1s}}                | line 5: there is no fault 'lag'
          timeline:~- {link: {trace: gone.txt}}        | gone.txt: no such file
          timeline:~- {at: 5, kill: a}                 | line 5: at must be a time
          timeline:~- {at: 61s, kill: a}               | line 5: the step starts after
          timeline:~- {kill: a, pause: b}              | line 5: a step needs exactly one
          timeline:~- {kill: a, to: b}                 | line 5: 'to' goes beside link
          timeline:~- {kill: a}~- {at: 9s, pause: a}   | line 6: 'pause a' overlaps 'kill a' of line 5
          timeline:~- {partition: [[a, b, c]]}         | line 5: a partition needs two sides
          timeline:~- {partition: [[a, b], b]}         | line 5: a node is on two sides
          timeline:~- {cut: {from: a, to: a}}          | line 5: the step names no link
          timeline:~- {kill: a~- x                     | line 6:
          random: {faults: [fire]}                     | line 4: faults must be one of loss
          random: {every: 1ms}                         | line 4: random may draw at most
          expect: {max-failed: -1}                     | line 4: max-failed must be 0 or more
          """)
  void mistakeGetsItsLineAndCause(String rest, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(HEAD + rest.replace('~', '\n')))
        .withMessageContainingAll("s.yaml: ", message);
  }
}
