package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Checks a set of histories against the guarantees, in the manner of Jepsen. It compares the times
 * of two runs only if they name the same clock.
 *
 * @param quietAfter how long a peer must be silent before it counts as dead
 * @param partial whether some nodes' histories were left out on purpose
 */
public record HistoryChecker(Duration quietAfter, boolean partial) {
  /** Ten seconds, and all histories. */
  public static final HistoryChecker DEFAULT = new HistoryChecker(Duration.ofSeconds(10), false);

  /** Takes the time from a send to its confirmation or, with a store, to its delivery. */
  public interface LatencyListener {
    /** Takes one message's, which was sent at this time of its host's wall clock. */
    void onLatency(MessageId.Flow flow, double sentWallMs, double latencyMs);
  }

  /**
   * Reads each file twice, and keeps about 120 bytes for each message.
   *
   * @throws IllegalArgumentException if a file is not a history; the message names the line
   */
  public CheckResult check(List<Path> histories) throws IOException {
    return check(histories, (flow, sentWallMs, latencyMs) -> {});
  }

  /** Checks as {@link #check(List)} does, and reports each latency that the clocks can tell. */
  public CheckResult check(List<Path> histories, LatencyListener latencies) throws IOException {
    List<Path> files = inOrderOfRuns(histories);
    CheckResult result = new CheckResult();
    SendIndex sends = new SendIndex(result);
    LedgerCheck ledgers = new LedgerCheck(result, sends, quietAfter);
    read(files, sends, new OutcomeCheck(result, sends), ledgers);
    ledgers.endRun();

    CausalOrderCheck causalOrder = new CausalOrderCheck(result, sends);
    read(files, causalOrder, new DeliveryCheck(result, sends, causalOrder, partial));

    MessageCheck messages = new MessageCheck(result, sends);
    messages.checkAll(partial, latencies);
    causalOrder.replay(messages::isConfirmedByHandler);
    return result;
  }

  private static void read(List<Path> files, HistoryReader.Visitor... visitors) throws IOException {
    for (Path file : files) {
      HistoryReader.read(
          file,
          (run, timeMs, event) -> {
            for (HistoryReader.Visitor visitor : visitors) {
              visitor.visit(run, timeMs, event);
            }
          });
    }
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
