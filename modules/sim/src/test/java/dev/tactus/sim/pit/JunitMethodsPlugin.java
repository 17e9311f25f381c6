package dev.tactus.sim.pit;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectUniqueId;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.pitest.classinfo.ClassByteArraySource;
import org.pitest.help.PitHelpError;
import org.pitest.testapi.AbstractTestUnit;
import org.pitest.testapi.Configuration;
import org.pitest.testapi.Description;
import org.pitest.testapi.ResultCollector;
import org.pitest.testapi.TestGroupConfig;
import org.pitest.testapi.TestPluginFactory;
import org.pitest.testapi.TestSuiteFinder;
import org.pitest.testapi.TestUnit;
import org.pitest.testapi.TestUnitFinder;

/**
 * Gives PIT each JUnit method as one test. PIT's own plugin finds tests by running them all, and
 * does so again after each mutant that hangs, which takes far longer than the mutants do.
 */
public final class JunitMethodsPlugin implements TestPluginFactory, Configuration {
  private final Launcher launcher = LauncherFactory.create();

  @Override
  public Configuration createTestFrameworkConfiguration(
      TestGroupConfig groups,
      ClassByteArraySource classes,
      Collection<String> excludedRunners,
      Collection<String> includedMethods) {
    return this;
  }

  @Override
  public TestUnitFinder testUnitFinder() {
    return (type, listener) -> find(type);
  }

  @Override
  public TestSuiteFinder testSuiteFinder() {
    return type -> List.of();
  }

  @Override
  public Optional<PitHelpError> verifyEnvironment() {
    return Optional.empty();
  }

  @Override
  public String name() {
    return "junit-methods";
  }

  @Override
  public String description() {
    return "JUnit methods, found without running them";
  }

  private List<TestUnit> find(Class<?> type) {
    TestPlan plan = launcher.discover(request(selectClass(type)));
    return plan.getRoots().stream()
        .flatMap(engine -> plan.getDescendants(engine).stream())
        .filter(
            test ->
                test.getSource().orElse(null) instanceof MethodSource method
                    && method.getClassName().equals(type.getName()))
        .map(test -> unit(type, test))
        .toList();
  }

  private TestUnit unit(Class<?> type, TestIdentifier test) {
    return new AbstractTestUnit(new Description(test.getUniqueId(), type)) {
      @Override
      public void execute(ResultCollector results) {
        MutantRestorer.undo();
        results.notifyStart(getDescription());
        SummaryGeneratingListener run = new SummaryGeneratingListener();
        launcher.execute(request(selectUniqueId(test.getUniqueId())), run);
        run.getSummary().getFailures().stream()
            .findFirst()
            .ifPresentOrElse(
                failure -> results.notifyEnd(getDescription(), failure.getException()),
                () -> results.notifyEnd(getDescription()));
      }
    };
  }

  private static LauncherDiscoveryRequest request(DiscoverySelector selector) {
    return LauncherDiscoveryRequestBuilder.request()
        .selectors(selector)
        .filters(TagFilter.excludeTags("slow"))
        .build();
  }
}
