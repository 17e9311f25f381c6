package dev.tactus;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class NodeArchitectureTest {
  private static final JavaClasses NODE =
      new ClassFileImporter().importPath(Path.of("target/classes"));

  @Test
  void aStepOfTheWallClockChangesNothingSinceNothingReadsIt() {
    noClasses()
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.time\\.(Instant|Clock|.*Date.*)|java\\.util\\.(Date|Calendar|Timer)")
        .check(NODE);
  }

  @Test
  void theInternalPackagesFormNoCycle() {
    slices().matching("dev.tactus.internal.(*)").should().beFreeOfCycles().check(NODE);
  }
}
