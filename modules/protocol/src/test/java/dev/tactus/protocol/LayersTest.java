package dev.tactus.protocol;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.tactus.model.Prices;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The arrows between the protocol's packages, and what it must be given and never take. */
class LayersTest {
  private static final String ROOT = "dev.tactus.protocol";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  @ParameterizedTest
  @CsvSource({
    "api, api",
    "fec, fec",
    "wire, api wire",
    "session, api wire session",
    "path, api wire session path",
    "heartbeat, api wire session path heartbeat",
    "cost, api fec path cost",
    "budget, api wire path budget",
    "sr, api path cost budget sr",
    "sr.strategy, api wire path cost sr.strategy",
    "sr.receive, api fec wire path cost sr sr.strategy sr.receive",
    "sr.send, api fec wire session path heartbeat cost budget sr sr.strategy sr.send"
  })
  void aLayerUsesOnlyThoseBelowIt(String layer, String allowed) {
    String names = allowed.replace(" ", "|");
    noClasses()
        .that()
        .resideInAPackage(ROOT + "." + layer)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(ROOT + "\\.(?!(" + names + ")\\.[^.]+$).*")
        .check(CLASSES);
  }

  @Test
  void noPackagesOfTheProtocolOrTheModelFormACycle() {
    JavaClasses both =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT, "dev.tactus.model");
    assertThat(both.contain(Prices.class)).isTrue();
    slices().matching("dev.tactus.(**)").should().beFreeOfCycles().check(both);
  }

  @Test
  void everyPackageIsOneOfThose() {
    classes()
        .should()
        .haveNameMatching(
            ROOT
                + "(\\.(api|fec|wire|session|path|heartbeat|cost|budget|sr(\\.(send|receive|strategy))?))?\\.[^.]+")
        .check(CLASSES);
  }

  @Test
  void theHeartbeatLayerKnowsNothingOfMessages() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + ".heartbeat")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            ROOT
                + "\\.(sr\\..*|api\\.(Delivery|Failure|EndpointListener|Channel|Message|Limits).*)")
        .check(CLASSES);
  }

  @Test
  void itHasNoSocketFileThreadClockOrRandomnessOfItsOwn() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            String.join(
                "|",
                "java\\.net\\.(?!Inet.*Address$).*",
                "java\\.nio\\.(channels|file)\\..*",
                "java\\.io\\.(File|PrintStream).*",
                "java\\.util\\.concurrent\\..*",
                "java\\.lang\\.(Thread|Runtime$|Process).*",
                "java\\.time\\.(?!Duration$).*",
                "java\\.util\\.(Timer|Date|Calendar|UUID|Random|SplittableRandom)",
                "java\\.security\\.(SecureRandom|KeyPairGenerator)",
                "javax\\.crypto\\.KeyGenerator"))
        .check(CLASSES);
    String calls =
        String.join(
            "|",
            "java\\.lang\\.System\\.(?!arraycopy).*",
            ".*Math\\.random\\(.*",
            ".*RandomGenerator\\.(getDefault|of)\\(.*",
            ".*\\.(shuffle|parallel|parallelStream|wait)\\(.*",
            "java\\.net\\..*\\.get(ByName|AllByName|LocalHost|HostName|CanonicalHostName)\\(.*");
    noClasses()
        .should()
        .accessTargetWhere(
            describe("the world", access -> access.getTarget().getFullName().matches(calls)))
        .check(CLASSES);
  }

  @Test
  void stacksShareNoState() {
    noFields().that().areStatic().should().notBeFinal().check(CLASSES);
  }
}
