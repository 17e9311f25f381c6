package dev.tactus.chaos.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.net.NamespaceSupport;
import dev.tactus.chaos.report.ReportCheck;
import dev.tactus.chaos.report.RunResult;
import dev.tactus.chaos.scenario.Scenario.Network;
import dev.tactus.chaos.scenario.ScenarioFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.w3c.dom.Element;

class ScenarioRunnerTest {
  @TempDir Path folder;

  private RunResult run(Path file, Network network) throws IOException {
    var scenario = new ScenarioFile(file, Optional.of(network), Optional.empty()).read();
    return new ScenarioRunner(new RunFolder(folder.resolve("out"), scenario), System.out::println)
        .run(result -> result.summary().lines().forEach(System.out::println));
  }

  @AfterEach
  void leavesNoProcess() {
    assertThat(ProcessHandle.current().descendants()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Network.class)
  void theSmokeScenarioPasses(Network network) throws IOException {
    if (network == Network.NAMESPACES) {
      NamespaceSupport.assumeAvailable();
    }
    Path root = Path.of(System.getProperty("tactus.root"));
    RunResult result = run(root.resolve("modules/chaos/scenarios/smoke.yaml"), network);
    assertThat(result.checks()).allMatch(ReportCheck::passed);
    assertThat(result.checkResult().total(Total.RUNS)).isEqualTo(3);
  }

  /** Its short form is {@link #aNodeWithTwoLinksKeepsTheGuaranteesWhileOneIsCut}. */
  @ParameterizedTest
  @Tag("slow")
  @EnumSource(Network.class)
  void twoCarriersBridgeEachOthersOutages(Network network) throws IOException {
    if (network == Network.NAMESPACES) {
      NamespaceSupport.assumeAvailable();
    }
    Path root = Path.of(System.getProperty("tactus.root"));
    RunResult result = run(root.resolve("modules/chaos/scenarios/two-carriers.yaml"), network);
    assertThat(result.checks()).allMatch(ReportCheck::passed);
  }

  @Test
  void aNodeWithTwoLinksKeepsTheGuaranteesWhileOneIsCut() throws IOException {
    String yaml =
        """
        duration: 1s
        nodes: {a: {links: [fast, slow]}, b: {}}
        load: {rate: 50/s}
        timeline:
          - {link: {delay: 150ms}, between: [a/slow, b]}
          - {cut: {between: [a/fast, b]}}
        """;
    RunResult result = run(Files.writeString(folder.resolve("s.yaml"), yaml), Network.PROXY);

    assertThat(result.checks()).allMatch(ReportCheck::passed);
    assertThat(result.timeSeries().latency(100).orElseThrow())
        .as("the slow link carried messages")
        .isGreaterThanOrEqualTo(Duration.ofMillis(150));
  }

  @Test
  void missedExpectationFailsAndNamesStayText() throws Exception {
    String yaml =
        """
        name: "<!--<script>/*script*/ & \\x07"
        duration: 1s
        nodes: ["$(touch x); `id`", "..<b>é"]
        store: true
        load: {rate: 50/s}
        timeline: [{link: {delay: 30ms}}]
        expect: {min-delivered: 1000000, max-failed: 0, max-p99: 1h}
        """;
    RunResult result = run(Files.writeString(folder.resolve("s.yaml"), yaml), Network.PROXY);

    assertThat(result.checks())
        .filteredOn(check -> !check.passed())
        .extracting(ReportCheck::name)
        .containsExactly("at least 1,000,000 delivered");
    assertThat(result.checkResult().total(Total.DELIVERED))
        .isPositive()
        .isEqualTo(result.checkResult().total(Total.STORED));
    // The first messages may leave before the timeline's first step has taken effect.
    assertThat(result.timeSeries().latency(50).orElseThrow())
        .as("a stored message counts until its delivery")
        .isGreaterThanOrEqualTo(Duration.ofMillis(30));
    assertThat(folder.resolve("out/node-2-___b__.jsonl")).content().contains("..<b>é");
    Element suite =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("out/junit.xml").toFile())
            .getDocumentElement();
    assertThat(suite.getAttribute("name")).isEqualTo("<!--<script>/*script*/ & ?");
    assertThat(suite.getElementsByTagName("failure").getLength()).isEqualTo(1);
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("\\u003c!--\\u003cscript>/*script*/")
        .doesNotContain("<b>", "<!--");
  }
}
