package dev.tactus.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageTest {
  private final Figures figures = new Figures();
  private final Page page = new Page(figures);

  @Test
  void aCellIsTheMedianAndTheRangeOfItsRuns() {
    List.of(9000.0, 1000.0, 2000.0).forEach(run -> figures.add("64", "tcp", run));
    page.table("thousands", List.of("64", "unmeasured"), 1e-3);
    assertThat(page.markdown()).contains("| thousands | 64 |\n", "| tcp | 2 (1 to 9) |\n");
  }

  @Test
  void neitherBareUdpNorTactusIsARival() {
    figures.add("64", "udp", 9);
    figures.add("64", "tactus-keyed", 8);
    figures.add("64", "aeron", 3);
    figures.add("64", "tcp-nagle", 2);
    assertThat(figures.highestRival("64")).isEqualTo(3);
    assertThat(figures.lowestRival("64")).isEqualTo(2);
  }

  @Test
  void aTieIsNotBelowAndATargetWithoutFiguresGetsNoVerdict() {
    page.target("tie", 1, Bound.BELOW, 1);
    page.target("absent", figures.median("64", "tactus"), Bound.BELOW, 1);
    assertThat(page.markdown())
        .contains("| tie | 1 | below 1 | **missed** |")
        .doesNotContain("absent");
  }

  @Test
  void publishingReplacesOnlyTheSuitesOwnFigures(@TempDir Path docs) throws IOException {
    Path file = docs.resolve("benchmarks.md");
    Files.writeString(file, "before\n<!-- bulk -->\nstale\n<!-- end bulk -->\nafter\n");
    figures.add("5", "tcp", 51);
    page.table("MB/s", List.of("5"), 1);

    new Manual(docs).publish("bulk", page, 5);

    assertThat(Files.readString(file))
        .startsWith("before\n<!-- bulk -->\n")
        .contains("| tcp | 51 |")
        .doesNotContain("stale")
        .endsWith("<!-- end bulk -->\nafter\n");
  }
}
