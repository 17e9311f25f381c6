package dev.tactus.sim;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class SimArchitectureTest {
  private static final JavaClasses SIM =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.tactus.sim");

  @Test
  void theCheckerUsesNoClassThatItChecks() {
    classes()
        .that()
        .resideInAPackage("dev.tactus.sim.check")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("dev.tactus.sim.check", "java..", "org.jspecify..", "")
        .check(SIM);
  }

  @Test
  void nothingReadsAClockOrOpensASocket() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.lang\\.(System|Thread)|java\\.time\\.(Clock|Instant)|java\\.nio\\.channels\\..*"
                + "|java\\.net\\.\\w*Socket|java\\.util\\.concurrent\\..*")
        .check(SIM);
  }

  @Test
  void thePublicApiExposesNoInternalType() {
    assertThat(
            SIM.stream()
                .filter(type -> type.getPackageName().equals("dev.tactus.sim"))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(type -> type.getPackageName()))
        .isNotEmpty()
        .allMatch(name -> name.matches("java\\..*|dev\\.tactus\\.(sim|model|faults)"));
  }
}
