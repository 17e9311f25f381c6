package dev.tactus.sim.pit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.pitest.classpath.CodeSource;
import org.pitest.functional.FCollection;
import org.pitest.mutationtest.MutationResultListenerFactory;
import org.pitest.mutationtest.build.DefaultMutationGrouperFactory;
import org.pitest.mutationtest.build.MutationGrouper;
import org.pitest.mutationtest.build.MutationGrouperFactory;
import org.pitest.mutationtest.commandline.OptionsParser;
import org.pitest.mutationtest.commandline.ParseResult;
import org.pitest.mutationtest.commandline.PluginFilter;
import org.pitest.mutationtest.config.PluginServices;
import org.pitest.mutationtest.config.ReportOptions;
import org.pitest.mutationtest.config.SettingsFactory;
import org.pitest.mutationtest.engine.MutationDetails;
import org.pitest.mutationtest.tooling.AnalysisResult;
import org.pitest.mutationtest.tooling.EntryPoint;

/** Runs PIT on the mutants that the script {@code mutate} was asked for, many classes to a JVM. */
public final class MutantSampler extends SettingsFactory {
  private static final int UNIT_MUTANTS = 25;

  private MutantSampler(ReportOptions options, PluginServices plugins) {
    super(options, plugins);
  }

  /** Takes the options of PIT's command line. */
  public static void main(String[] args) throws Exception {
    PluginServices plugins = PluginServices.makeForContextLoader();
    ParseResult parsed = new OptionsParser(new PluginFilter(plugins)).parse(args);
    if (!parsed.isOk()) {
      throw new IllegalArgumentException(parsed.getErrorMessage().orElseThrow());
    }
    ReportOptions options = parsed.getOptions();
    AnalysisResult result =
        new EntryPoint().execute(null, options, new MutantSampler(options, plugins), Map.of());
    if (result.getError().isPresent()) {
      throw result.getError().get();
    }
  }

  @Override
  public MutationResultListenerFactory createListener() {
    return new UnbufferedCsvReport();
  }

  @Override
  public MutationGrouperFactory getMutationGrouper() {
    return new DefaultMutationGrouperFactory() {
      @Override
      public MutationGrouper makeFactory(Properties given, CodeSource code, int threads, int size) {
        return (classes, mutants) -> inUnits(pick(mutants));
      }
    };
  }

  /** PIT writes its report after each unit, so a run that is cut short is a random sample too. */
  private static List<List<MutationDetails>> inUnits(List<MutationDetails> mutants) {
    return FCollection.splitToLength(UNIT_MUTANTS, mutants);
  }

  private static List<MutationDetails> pick(Collection<MutationDetails> all) {
    String[] share = System.getenv().getOrDefault("SHARE", "0-100").split("-");
    double from = Double.parseDouble(share[0]);
    double to = Double.parseDouble(share[1]);
    List<MutationDetails> picked =
        all.stream()
            .filter(each -> from <= lot(each) && lot(each) < to)
            .filter(again())
            .sorted(Comparator.comparingDouble(MutantSampler::lot))
            .toList();
    System.out.println("Running " + picked.size() + " of " + all.size() + " mutants");
    return picked;
  }

  /** A number from 0 to 100 that stays the same while the mutant's method does. */
  private static double lot(MutationDetails mutant) {
    String name = mutant.getClassName() + mutant.getMethod() + mutant.getMutator();
    return new SplittableRandom(31L * name.hashCode() + mutant.getFirstIndex()).nextDouble(100);
  }

  private static Predicate<MutationDetails> again() {
    String report = System.getenv("AGAIN");
    if (report == null) {
      return mutant -> true;
    }
    try {
      String rows = Files.readString(Path.of(report));
      return mutant ->
          rows.contains(row(mutant) + "SURVIVED") || rows.contains(row(mutant) + "NO_COVERAGE");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String row(MutationDetails mutant) {
    return ",%s,%s,%s,%d,"
        .formatted(
            mutant.getClassName(), mutant.getMutator(), mutant.getMethod(), mutant.getLineNumber());
  }
}
