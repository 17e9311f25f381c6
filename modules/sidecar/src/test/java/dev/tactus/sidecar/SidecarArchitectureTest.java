package dev.tactus.sidecar;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class SidecarArchitectureTest {
  private static final JavaClasses SIDECAR =
      new ClassFileImporter().importPath(Path.of("target/classes"));

  @Test
  void thePackagesFormNoCycle() {
    slices().matching("dev.tactus.(**)").should().beFreeOfCycles().check(SIDECAR);
  }

  /** The sidecar runs on the class path, where the node's qualified exports are not enforced. */
  @Test
  void ofTheNodesInternalPackagesItUsesOnlyThoseExportedToIt() {
    noClasses()
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.tactus.internal..")
                .and(not(resideInAPackage("dev.tactus.internal.receive")))
                .and(not(resideInAPackage("dev.tactus.internal.idempotency"))))
        .check(SIDECAR);
  }
}
