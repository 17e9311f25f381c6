package dev.tactus.cli.commands;

import static dev.tactus.cli.CommandResult.execute;
import static dev.tactus.cli.commands.PlanCommandTest.BOTH_CRASH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.cli.CommandResult;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlanPageTest {
  @TempDir Path folder;

  @Test
  void thePartsAddUpAndAreLeastAtTheBestPeriod() throws Exception {
    String html = Files.readString(page("plan --tau 50 --gamma 5% --sigma 0.2 --c-wait 0.05"));
    JsonNode chart =
        new ObjectMapper().readTree(html.substring(html.indexOf("{\"byPeriod\""))).get("byPeriod");
    List<JsonNode> series = chart.findValues("y");

    int cheapest = 0;
    for (int i = 0; i < chart.get("x").size(); i++) {
      double total = series.get(0).get(i).asDouble();
      double parts =
          series.get(1).get(i).asDouble()
              + series.get(2).get(i).asDouble()
              + series.get(3).get(i).asDouble();
      assertThat(parts).isCloseTo(total, within(1e-9));
      cheapest = total < series.get(0).get(cheapest).asDouble() ? i : cheapest;
    }
    assertThat(chart.get("x").get(cheapest).asInt()).isEqualTo(100);
    assertThat(html).doesNotContain("src=", "href=");
  }

  @Test
  void moreBytesBuyLessWaiting() throws Exception {
    String html = Files.readString(page("plan --tau 50 --gamma 5% --sigma 20/s --size 200"));
    JsonNode chart =
        new ObjectMapper().readTree(html.substring(html.indexOf("{\"byPeriod\""))).get("byBytes");
    JsonNode waits = chart.at("/series/0/y");
    int last = waits.size() - 1;

    assertThat(chart.get("x").get(last).asDouble()).isGreaterThan(2 * chart.at("/x/0").asDouble());
    assertThat(waits.get(last).asDouble()).isCloseTo(50, within(0.5));
    assertThat(waits.get(0).asDouble()).isGreaterThan(100);
  }

  @Test
  void aPeersNameStaysText() throws Exception {
    Path report = folder.resolve("report.json");
    Files.writeString(report, PlanFromFileTest.REPORT.replace("\"b\"", "\"<b>&{{uplot}}$1\""));

    assertThat(page("plan --from", report)).content().contains("peer &lt;b&gt;&amp;{{uplot}}$1,");
  }

  @Test
  void neverOverwritesTheFileThatItRead() throws Exception {
    Path report = Files.writeString(folder.resolve("report.json"), PlanFromFileTest.REPORT);

    execute("plan --from", report, "--html", report).assertRefusedWith("--html", "overwrite");
    execute("plan --html", folder.resolve("absent/plan.html")).assertRefusedWith("no folder");
    assertThat(report).hasContent(PlanFromFileTest.REPORT);
  }

  @Test
  void aBrowserDrawsEachChart() throws Exception {
    Optional<Path> chromium =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(directory -> Path.of(directory, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(
        chromium.isPresent() || "true".equals(System.getenv("CI")), "chromium is not on PATH");
    List<String> command = new ArrayList<>(List.of(chromium.orElseThrow().toString()));
    command.addAll(
        List.of(
            "--headless",
            "--disable-gpu",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--enable-logging=stderr",
            "--user-data-dir=" + folder.resolve("profile"),
            "--dump-dom",
            page("plan" + BOTH_CRASH).toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    Path dom = folder.resolve("dom.html");
    Path log = folder.resolve("log.txt");

    Process browser =
        new ProcessBuilder(command)
            .redirectOutput(dom.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(browser.waitFor(90, TimeUnit.SECONDS)).isTrue();
    } finally {
      browser.destroyForcibly();
    }

    assertThat(Files.readString(dom).split("<canvas width=")).hasSize(4);
    assertThat(log).content().doesNotContain(":CONSOLE");
  }

  private Path page(String words, Object... more) {
    Path page = folder.resolve("plan.html");
    CommandResult result =
        execute(words, Stream.concat(Stream.of(more), Stream.of("--html", page)).toArray());
    assertThat(result.status()).as(result.err()).isZero();
    return page;
  }
}
