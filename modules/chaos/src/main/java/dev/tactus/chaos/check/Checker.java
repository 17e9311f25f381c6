package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Judges a set of histories. It never compares the times of two hosts.
 *
 * @param quietAfter how long a peer must be silent before it counts as dead
 * @param partial whether some nodes' histories were left out on purpose
 */
public record Checker(Duration quietAfter, boolean partial) {
  /** Ten seconds, and all histories. */
  public static final Checker DEFAULT = new Checker(Duration.ofSeconds(10), false);

  /**
   * Reads each file twice, and keeps about 50 bytes for each message.
   *
   * @throws IllegalArgumentException if a file is no history; the message names the line
   */
  public Verdict check(List<Path> histories) throws IOException {
    List<Path> files = inOrderOfRuns(histories);
    Verdict verdict = new Verdict();
    Sends sends = new Sends(verdict);
    Quiescence quiescence = new Quiescence(verdict, sends, quietAfter);
    for (Path file : files) {
      HistoryReader.read(
          file,
          (run, timeMs, event) -> {
            sends.visit(run, timeMs, event);
            quiescence.visit(run, timeMs, event);
          });
    }
    Deliveries deliveries = new Deliveries(verdict, sends, partial);
    for (Path file : files) {
      HistoryReader.read(file, deliveries);
    }
    Outcomes.judge(verdict, sends, partial);
    return verdict;
  }

  /** Only the order among one node's files matters, and its own clock gives that. */
  private static List<Path> inOrderOfRuns(List<Path> histories) throws IOException {
    record Dated(Path file, long wallMs) {}
    List<Dated> dated = new ArrayList<>();
    for (Path file : histories) {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        throw new IllegalArgumentException(file + ": a history must be a regular file");
      }
      dated.add(new Dated(file, HistoryReader.firstStart(file).wallMs()));
    }
    return dated.stream().sorted(Comparator.comparingLong(Dated::wallMs)).map(Dated::file).toList();
  }
}
