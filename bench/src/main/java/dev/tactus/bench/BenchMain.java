package dev.tactus.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.bench.harness.BenchOptions;
import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.DocsPublisher;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.suites.Suites;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bench/run}. Results go to standard output, progress to standard error. */
@Command(
    name = "bench/run",
    sortOptions = false,
    description = "Measures Tactus beside other systems. The method is in docs/benchmarks.md.")
public final class BenchMain implements Callable<Integer> {
  @Parameters(
      arity = "1..*",
      paramLabel = "SUITE",
      completionCandidates = Suites.class,
      description = "${COMPLETION-CANDIDATES}, or all.")
  private List<String> names = new ArrayList<>();

  @Mixin private BenchOptions options = new BenchOptions();

  @Option(names = "--json", description = "Print {case: {system: median}} in place of tables.")
  private boolean json;

  @Option(names = "--details", description = "With --json: also bare UDP, and each figure's parts.")
  private boolean details;

  @Option(names = "--publish", description = "Write the tables and plots into the docs.")
  private boolean publish;

  @Option(names = "--help", usageHelp = true, description = "Print this help.")
  boolean help;

  private final Path root = Path.of(System.getProperty("tactus.root", "."));

  public static void main(String[] args) {
    CommandLine command = new CommandLine(new BenchMain());
    command.setExecutionExceptionHandler(
        (e, line, parsed) -> {
          if (!(e instanceof IllegalArgumentException || e instanceof IOException)) {
            throw e;
          }
          System.err.println("bench: " + e.getMessage());
          return e instanceof IOException ? 1 : 2;
        });
    System.exit(command.execute(args));
  }

  @Override
  public Integer call() throws IOException {
    List<Suite> suites = Suites.named(names);
    options.check(suites);
    if (publish && !options.isFull()) {
      throw new IllegalArgumentException(
          "--publish needs at least five runs, and no --systems, --cases or --jvm");
    }
    Map<String, Object> medians = new LinkedHashMap<>();
    boolean failed = false;
    for (Suite suite : suites) {
      long startNs = System.nanoTime();
      BenchResults results = measure(suite);
      System.err.printf("%s: took %.0f s%n", suite.name(), (System.nanoTime() - startNs) / 1e9);
      writeReport(suite, results);
      medians.put(suite.name(), medians(suite, results));
      results.failures().forEach(failure -> System.err.println("bench: failed: " + failure));
      failed |= !results.failures().isEmpty();
    }
    if (json) {
      Object printed = suites.size() == 1 ? medians.get(suites.get(0).name()) : medians;
      System.out.println(new ObjectMapper().writeValueAsString(printed));
    }
    return failed ? 1 : 0;
  }

  private BenchResults measure(Suite suite) throws IOException {
    try (Harness harness = new Harness(suite, options, root)) {
      Runtime.getRuntime().addShutdownHook(new Thread(harness::close));
      return harness.run();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private void writeReport(Suite suite, BenchResults results) throws IOException {
    SuiteReport report = new SuiteReport(results);
    suite.report(report);
    report.save(root.resolve("bench/target/report"), suite.name());
    if (!json) {
      System.out.println("## " + suite.name() + "\n\n" + report.markdown());
    }
    if (publish) {
      new DocsPublisher(root.resolve("docs")).publish(suite.name(), report, options.runs());
    }
  }

  private Map<String, Map<String, Double>> medians(Suite suite, BenchResults results) {
    if (details) {
      return results.medians(results.names(), system -> true);
    }
    return results.medians(
        suite.cases().stream().filter(options::isSelected).toList(),
        system ->
            options.systems.contains(system)
                || !(Systems.isBaseline(system) || system.contains("@")));
  }
}
