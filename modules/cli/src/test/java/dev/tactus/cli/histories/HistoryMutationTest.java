package dev.tactus.cli.histories;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.cli.CommandResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The checker must accuse no sound history, and catch each one that is spoiled in one place. */
class HistoryMutationTest {
  private static final long SEED = Long.getLong("tactus.seed", 0);

  @TempDir Path folder;
  private final Map<Mutation, Integer> caught = new EnumMap<>(Mutation.class);
  private final Map<Total, Long> totals = new EnumMap<>(Total.class);

  @Test
  void simulatedHistoriesPassUntilTheyAreSpoiled() throws IOException {
    simulate(8, 7);
    assertThat(caught.size()).isGreaterThan(Mutation.values().length - 4);
  }

  /** Its short form is {@link #simulatedHistoriesPassUntilTheyAreSpoiled}. */
  @Test
  @Tag("slow")
  @Timeout(1800)
  void aThousandSimulatedHistoriesPassUntilTheyAreSpoiled() throws IOException {
    simulate(1_000, 1);
    assertThat(EnumSet.complementOf(EnumSet.copyOf(caught.keySet())))
        .as("what needs an inbox, which the simulator lacks")
        .containsExactly(Mutation.REPEATED_AFTER_THE_INBOX);
  }

  /** Its twin in virtual time is {@link #simulatedHistoriesPassUntilTheyAreSpoiled}. */
  @Test
  @Tag("slow")
  @Timeout(1800)
  void historiesOfRealProcessesPassUntilTheyAreSpoiled() throws IOException {
    String scenario =
        """
        duration: 32s
        nodes: {a: {store: true}, b: {store: true}, c: {}, d: {budget: 20GB/day}}
        load:
          - {from: [a, c], rate: 3/s, calls: 20%, replacing: 20%, deadline: 3s}
          - {from: [b, d], rate: 3/s, calls: 20%, replacing: 20%}
        timeline:
          - link: {loss: 10%, delay: 100ms}
          - {at: 2s, for: 16s, partition: [[a, d], [b, c]]}
          - {at: 20s, for: 5s, cut: {from: c}}
          - {at: 24s, for: 0s, kill: c}
          - {at: 26s, for: 0s, kill: a}
        """;
    Path file = Files.writeString(folder.resolve("scenario.yaml"), scenario);
    CommandResult run = CommandResult.execute("chaos run", file, "--out", folder.resolve("out"));
    assertThat(run.out()).as(run.err()).endsWith("Passed.\n");
    checkAndSpoil(Histories.read(folder.resolve("out")), SEED, 200);
    System.out.println("seed " + SEED + ": " + totals + ", caught " + caught);
    assertThat(caught).containsKey(Mutation.REPEATED_AFTER_THE_INBOX);
  }

  private void simulate(int runs, int mutationsOfEach) throws IOException {
    for (long seed = SEED; seed < SEED + runs; seed++) {
      checkAndSpoil(SimulatedRun.histories(seed), seed, mutationsOfEach);
    }
    System.out.println(runs + " seeds from " + SEED + ": " + totals + ", caught " + caught);
  }

  private void checkAndSpoil(Histories sound, long seed, int mutations) throws IOException {
    CheckResult result = sound.check(folder);
    assertThat(result.violations()).as("seed %d", seed).isEmpty();
    assertThat(result.doubts()).as("seed %d", seed).isEmpty();
    List.of(Total.values()).forEach(total -> totals.merge(total, result.total(total), Long::sum));
    Random random = new Random(seed);
    for (int i = 0; i < mutations; i++) {
      Histories spoiled = sound.copy();
      Mutation mutation = spoil(new HistoryEditor(spoiled, random));
      assertThat(spoiled.check(folder).count(mutation.finding))
          .as("%s at seed %d", mutation, seed)
          .isPositive();
      caught.merge(mutation, 1, Integer::sum);
    }
  }

  /** Applies the least used mutation for which the histories have a place. */
  private Mutation spoil(HistoryEditor editor) {
    return EnumSet.allOf(Mutation.class).stream()
        .sorted(Comparator.comparing(mutation -> caught.getOrDefault(mutation, 0)))
        .filter(mutation -> applies(mutation, editor))
        .findFirst()
        .orElseThrow();
  }

  private static boolean applies(Mutation mutation, HistoryEditor editor) {
    try {
      mutation.edit.accept(editor);
      return true;
    } catch (NoSuchElementException noPlace) {
      return false;
    }
  }
}
