package dev.tactus;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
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

  /** The internal packages implement the API, so the builder's way to them is the one cycle. */
  @Test
  void thePackagesFormNoCycleButTheBuildersWayToItsImplementation() {
    slices()
        .matching("dev.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(equivalentTo(NodeBuilder.class), alwaysTrue())
        .check(NODE);
  }
}
