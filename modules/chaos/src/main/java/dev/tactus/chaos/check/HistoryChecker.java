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
 * Checks a set of histories against the guarantees, in the manner of Jepsen. It never compares the
 * times of two hosts.
 *
 * @param quietAfter how long a peer must be silent before it counts as dead
 * @param partial whether some nodes' histories were left out on purpose
 */
public record HistoryChecker(Duration quietAfter, boolean partial) {
  /** Ten seconds, and all histories. */
  public static final HistoryChecker DEFAULT = new HistoryChecker(Duration.ofSeconds(10), false);

  /**
   * Reads each file twice, and keeps about 50 bytes for each message.
   *
   * @throws IllegalArgumentException if a file is not a history; the message names the line
   */
  public CheckResult check(List<Path> histories) throws IOException {
    List<Path> files = inOrderOfRuns(histories);
    CheckResult result = new CheckResult();
    SendIndex sends = new SendIndex(result);
    QuiescenceCheck quiescence = new QuiescenceCheck(result, sends, quietAfter);
    for (Path file : files) {
      HistoryReader.read(
          file,
          (run, timeMs, event) -> {
            sends.visit(run, timeMs, event);
            quiescence.visit(run, timeMs, event);
          });
    }
    DeliveryCheck deliveries = new DeliveryCheck(result, sends, partial);
    for (Path file : files) {
      HistoryReader.read(file, deliveries);
    }
    OutcomeCheck.check(result, sends, partial);
    return result;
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
