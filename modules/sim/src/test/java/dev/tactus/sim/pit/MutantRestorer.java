package dev.tactus.sim.pit;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import org.pitest.boot.HotSwapAgent;
import org.pitest.mutationtest.execute.CatchNewClassLoadersTransformer;

/**
 * PIT expects a JVM for each class, and so leaves a class's last mutant in place. With many classes
 * to a JVM, that one would fail the tests of all later mutants.
 */
final class MutantRestorer {
  private static String mutated;

  private MutantRestorer() {}

  /** Restores the class before, if PIT has gone on to another. */
  static synchronized void undo() {
    try {
      Field target = CatchNewClassLoadersTransformer.class.getDeclaredField("targetClass");
      target.setAccessible(true);
      String current = (String) target.get(null);
      if (mutated != null && !mutated.equals(current)) {
        restore(mutated);
      }
      mutated = current;
    } catch (ReflectiveOperationException | IOException e) {
      throw new IllegalStateException("this release of PIT swaps classes in another way", e);
    }
  }

  private static void restore(String name) throws IOException, ClassNotFoundException {
    try (InputStream original = ClassLoader.getSystemResourceAsStream(name + ".class")) {
      if (!HotSwapAgent.hotSwap(Class.forName(name.replace('/', '.')), original.readAllBytes())) {
        throw new IllegalStateException("cannot restore " + name);
      }
    }
  }
}
