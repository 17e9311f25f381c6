package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryEventEncoder;
import dev.tactus.chaos.history.MessageId;
import dev.tactus.chaos.history.SendTerms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;

/**
 * Writes a history from short words, a millisecond apart. A word is a letter and a message's
 * number; those from 10 belong to the sender's second run.
 *
 * <ul>
 *   <li>Sends: {@code s} plain, {@code t} with a deadline of 1 s, {@code u} unordered, {@code l}
 *       with a key, {@code q} a request, {@code b} of 1 MB.
 *   <li>Outcomes: {@code c} confirmed, {@code k} stored, {@code f1:WHY} failed and perhaps
 *       delivered, {@code n1:WHY} certainly not, {@code z1:WHY} a dead letter.
 *   <li>The receiver: {@code d} delivers, {@code r} marked, {@code h} and holds it for 250 ms,
 *       {@code x} with other bytes, {@code w} on another channel; {@code j} rejects, {@code o} is
 *       done.
 *   <li>The process: {@code /} restarts, {@code !} is overdue, {@code ;} closing, {@code .} stops,
 *       {@code ,} with a backlog; {@code $} has a budget of 2 MB a day, {@code ~} forgets the
 *       sender, and {@code +N} lets N seconds pass, with ledger lines.
 * </ul>
 */
final class HistoryScript {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  private final StringBuilder text = new StringBuilder();
  private double timeMs;

  private HistoryScript() {}

  static MessageId id(long number) {
    return new MessageId(new MessageId.Flow("a", number < 10 ? "0" : "1", "b", "c"), number);
  }

  static Path write(Path folder, String node, String script, boolean store, int format)
      throws IOException {
    HistoryScript history = new HistoryScript();
    int run = 0;
    for (String words : script.split("/", -1)) {
      // The hosts' clocks are far apart, and step back at each restart.
      long wallMs = node.hashCode() * 86_400_000L - run;
      history.timeMs = 0;
      history.add(new HistoryEvent.Start(format, node, "" + run++, wallMs, true, store, null));
      for (String word : words.isBlank() ? new String[0] : words.strip().split(" +")) {
        history.add(word);
      }
    }
    return Files.writeString(folder.resolve(node + ".jsonl"), history.text);
  }

  private void add(HistoryEvent event) {
    text.append(HistoryEventEncoder.line(timeMs++, event));
  }

  private void add(String word) {
    if (word.startsWith("+")) {
      add(new HistoryEvent.Limits(16 << 20, 64 << 20, 1_024, 0, 0));
      for (int second = Integer.parseInt(word); second > 0; second--) {
        timeMs += 1_000;
        var traffic = new HistoryEvent.Traffic((long) timeMs, 0, 0);
        add(new HistoryEvent.Ledger("b", traffic, new HistoryEvent.Unconfirmed(0, 0), 0, 0, 0));
      }
    } else {
      add(word.length() == 1 ? processEvent(word) : messageEvent(word));
    }
  }

  private static HistoryEvent processEvent(String word) {
    return switch (word) {
      case ".", "," -> new HistoryEvent.Stop(word.equals(","));
      case ";" -> new HistoryEvent.Closing();
      case "$" -> new HistoryEvent.Limits(16 << 20, 64 << 20, 1_024, 0, 2e6);
      case "~" -> new HistoryEvent.Peer("a", "forgotten");
      default -> new HistoryEvent.Overdue();
    };
  }

  private static HistoryEvent messageEvent(String word) {
    String[] parts = word.split(":");
    MessageId id = id(Long.parseLong(parts[0].substring(1)));
    char kind = word.charAt(0);
    return switch (kind) {
      case 's', 't', 'u', 'l', 'q', 'b' ->
          new HistoryEvent.Send(
              id,
              7,
              kind == 'b' ? 1_000_000 : 100,
              new SendTerms(
                  kind != 'u' && kind != 'q',
                  kind == 't' ? 1_000 : NEVER,
                  false,
                  kind == 'l' ? "key" : null,
                  kind == 'q'));
      case 'c' -> new HistoryEvent.Confirmed(id, OptionalLong.of(7));
      case 'k' -> new HistoryEvent.Stored(id);
      case 'f', 'n' -> new HistoryEvent.Failed(id, parts[1], kind == 'f');
      case 'z' -> new HistoryEvent.Dead(id, parts[1], true);
      case 'j' -> new HistoryEvent.Rejected(id.toString());
      case 'o' -> new HistoryEvent.Done(id.toString());
      default ->
          new HistoryEvent.Deliver(
              id.toString(),
              "a",
              kind == 'w' ? "other" : "c",
              kind == 'x' ? 8 : 7,
              kind == 'r',
              kind == 'h' ? 250 : 0);
    };
  }
}
