package dev.tactus.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The dependencies between modules and packages. They are checked here, since the command uses
 * every module.
 */
class ModulesTest {
  /** The node's API shows prices and faults, so whoever may use the node may use those. */
  private static final Map<String, Set<String>> MAY_USE =
      Map.of(
          "model", Set.of(),
          "faults", Set.of(),
          "protocol", Set.of("model"),
          "node", Set.of("protocol", "faults", "model"),
          "sim", Set.of("protocol", "faults", "model"),
          "store", Set.of("node", "protocol", "faults", "model"),
          "sidecar", Set.of("store", "node", "faults", "model"),
          "chaos", Set.of("store", "node", "faults", "model"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.tactus");

  @Test
  void eachModuleUsesOnlyThoseBelowIt() {
    for (String module : CLASSES.stream().map(ModulesTest::moduleOf).distinct().toList()) {
      if (!module.equals("cli")) {
        Set<String> allowed = MAY_USE.getOrDefault(module, Set.of());
        noClasses()
            .that(inModule("are in " + module, module::equals))
            .should()
            .dependOnClassesThat(
                inModule(
                    "are in another module than " + allowed,
                    other -> !other.isEmpty() && !other.equals(module) && !allowed.contains(other)))
            .check(CLASSES);
      }
    }
  }

  @Test
  void belowTheNodeOnlyTheReadersOfCsvAndJsonUseALibrary() {
    noClasses()
        .that(inModule("are below the node", Set.of("model", "faults", "protocol")::contains))
        .and()
        .haveNameNotMatching(".*\\.measurements\\..*\\.(CsvRows|JsonProbeReader)")
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages("", "java..", "javax..", "org.jspecify..", "dev.tactus..")
        .check(CLASSES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"model", "faults", "sim", "chaos", "cli"})
  void noPackagesFormACycle(String module) {
    slices()
        .matching("dev.tactus.(**)")
        .should()
        .beFreeOfCycles()
        .check(CLASSES.that(inModule("are in " + module, module::equals)));
  }

  /** The config package uses picocli too, since its keys are the sidecar's flags. */
  @Test
  void onlyCommandsAndConfigParseFlags() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.tactus.cli", "dev.tactus.cli.commands", "dev.tactus.cli.config")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("picocli..", "dev.tactus.cli.commands")
        .check(CLASSES);
  }

  /** The class path shows every package, so the ones that are not promised must say so. */
  @Test
  void eachPackageIsExportedOrCallsItselfInternal() throws IOException {
    Path modules = Path.of(System.getProperty("tactus.root"), "modules");
    for (JavaClass type : CLASSES) {
      Path sources = modules.resolve(moduleOf(type)).resolve("src/main/java");
      Path descriptor = sources.resolve("module-info.java");
      String name = type.getPackageName();
      if (!Files.exists(descriptor)
          || !Files.readString(descriptor).contains("exports " + name + ";")) {
        assertThat(sources.resolve(name.replace('.', '/')).resolve("package-info.java"))
            .content(UTF_8)
            .as("the Javadoc of %s starts with 'Internal.'", name)
            .containsPattern("^/\\*\\*[\\s*]+Internal\\.");
      }
    }
  }

  private static DescribedPredicate<JavaClass> inModule(String words, Predicate<String> test) {
    return DescribedPredicate.describe(words, type -> test.test(moduleOf(type)));
  }

  /** Returns the module, or nothing for a class that is not ours. */
  private static String moduleOf(JavaClass type) {
    String[] parts = type.getBaseComponentType().getPackageName().split("\\.");
    if (parts.length < 2 || !parts[1].equals("tactus")) {
      return "";
    }
    return parts.length == 2 || parts[2].equals("internal") ? "node" : parts[2];
  }
}
