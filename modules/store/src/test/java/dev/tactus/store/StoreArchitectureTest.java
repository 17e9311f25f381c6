package dev.tactus.store;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class StoreArchitectureTest {
  private static final JavaClasses STORE =
      new ClassFileImporter().importPath(Path.of("target/classes"));

  @Test
  void thePackagesFormNoCycleButTheBuildersWayToItsImplementation() {
    slices()
        .matching("dev.tactus.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(equivalentTo(StoreBuilder.class), alwaysTrue())
        .check(STORE);
  }

  @Test
  void onlyTheDiskPackageSpeaksToSqlite() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..disk")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("org\\.sqlite\\..*|java\\.sql\\.(?!SQLException).*")
        .check(STORE);
  }
}
