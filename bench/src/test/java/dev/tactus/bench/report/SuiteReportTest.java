package dev.tactus.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SuiteReportTest {
  private final BenchResults results = new BenchResults();
  private final SuiteReport report = new SuiteReport(results);

  @Test
  void aCellIsTheMedianAndTheRangeOfItsRuns() {
    List.of(9000.0, 1000.0, 2000.0).forEach(run -> results.add("64", "tcp", run));
    report.table("thousands", List.of("64", "unmeasured"), 1e-3);
    assertThat(report.markdown()).contains("| thousands | 64 |\n", "| tcp | 2 (1 to 9) |\n");
  }

  @Test
  void neitherBareUdpNorTactusIsACompetitor() {
    results.add("64", "udp", 9);
    results.add("64", "tactus-keyed", 8);
    results.add("64", "aeron", 3);
    results.add("64", "tcp-nagle", 2);
    assertThat(results.highestCompetitor("64")).isEqualTo(3);
    assertThat(results.lowestCompetitor("64")).isEqualTo(2);
  }

  @Test
  void aTieIsNotBelowAndATargetWithoutFiguresGetsNoVerdict() {
    report.target("tie", 1, TargetBound.BELOW, 1);
    report.target("absent", results.median("64", "tactus"), TargetBound.BELOW, 1);
    assertThat(report.markdown())
        .contains("| tie | 1 | below 1 | **missed** |")
        .doesNotContain("absent");
  }

  @Test
  void publishingReplacesOnlyTheSuitesOwnFigures(@TempDir Path docs) throws IOException {
    Path file = docs.resolve("benchmarks.md");
    Files.writeString(file, "before\n<!-- bulk -->\nstale\n<!-- end bulk -->\nafter\n");
    results.add("5", "tcp", 51);
    report.table("MB/s", List.of("5"), 1);

    new DocsPublisher(docs).publish("bulk", report, 5);

    assertThat(Files.readString(file))
        .startsWith("before\n<!-- bulk -->\n")
        .contains("| tcp | 51 |")
        .doesNotContain("stale")
        .endsWith("<!-- end bulk -->\nafter\n");
  }
}
