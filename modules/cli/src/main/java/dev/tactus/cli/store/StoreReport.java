package dev.tactus.cli.store;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.TextTable;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.HeaderRow;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.QueueRow;
import dev.tactus.store.internal.disk.StoreInspection;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The inspection of a store, as text and as JSON. */
public record StoreReport(StoreInspection inspection, boolean checked, Instant now) {
  public ObjectNode toJson() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("node", inspection.header().name())
            .put("format", inspection.format())
            .put("fileBytes", inspection.fileBytes())
            .put("deadLetters", inspection.header().dead().letters())
            .put("deadLettersEvicted", inspection.header().dead().evicted());
    ArrayNode backlogs = json.putArray("backlogs");
    for (QueueRow queue : inspection.queues()) {
      backlogs
          .addObject()
          .put("direction", label(queue.key().direction()))
          .put("peer", queue.key().peer())
          .put("channel", queue.key().channel())
          .put("messages", queue.messages())
          .put("bytes", queue.bytes())
          .put("ageMs", age(queue).toMillis());
    }
    ArrayNode letters = json.putArray("oldestDeadLetters");
    for (DeadLetter letter : inspection.deadLetters()) {
      ObjectNode entry = letters.addObject();
      entry
          .put("id", letter.id())
          .put("direction", label(letter.direction()))
          .put("peer", letter.peer())
          .put("channel", letter.channel())
          .put("reason", label(letter.reason()))
          .put("detail", letter.detail())
          .put("failedAt", letter.failedAt().toString());
      letter.headers().forEach(entry.putObject("headers")::put);
    }
    if (checked) {
      inspection.damage().forEach(json.putArray("damage")::add);
    }
    return json;
  }

  public String toText() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "The store of '%s': format %d, %d bytes on disk."
            .formatted(inspection.header().name(), inspection.format(), inspection.fileBytes()));
    inspection.shortfall().ifPresent(words -> lines.add("Trouble: " + words + "."));
    lines.add("");
    List<List<Object>> queues = new ArrayList<>();
    for (QueueRow queue : inspection.queues()) {
      QueueKey at = queue.key();
      queues.add(
          List.of(
              label(at.direction()),
              at.peer(),
              at.channel(),
              queue.messages(),
              queue.bytes(),
              formatAge(age(queue))));
    }
    lines.addAll(
        queues.isEmpty()
            ? List.of("No messages are queued.")
            : table(List.of("BOX", "PEER", "CHANNEL", "MESSAGES", "BYTES", "OLDEST"), queues));
    lines.add("");
    HeaderRow.Dead dead = inspection.header().dead();
    lines.add(
        "Dead letters: "
            + dead.letters()
            + (dead.evicted() > 0 ? ", and " + dead.evicted() + " evicted." : "."));
    List<List<Object>> letters = new ArrayList<>();
    for (DeadLetter each : inspection.deadLetters()) {
      Instant at = each.failedAt().truncatedTo(ChronoUnit.SECONDS);
      letters.add(
          List.of(
              each.id(),
              label(each.direction()),
              each.peer(),
              each.channel(),
              at,
              label(each.reason()) + ": " + each.detail()));
    }
    if (!letters.isEmpty()) {
      lines.addAll(table(List.of("ID", "BOX", "PEER", "CHANNEL", "FAILED", "REASON"), letters));
    }
    if (checked) {
      lines.add("");
      lines.add(
          inspection.damage().isEmpty() ? "The check found no damage." : "The check found damage:");
      inspection.damage().forEach(each -> lines.add("  " + each));
    }
    return String.join(System.lineSeparator(), lines.stream().map(Names::printable).toList());
  }

  private Duration age(QueueRow queue) {
    long nowNs = inspection.header().clockAt(TimeUnit.MILLISECONDS.toNanos(now.toEpochMilli()));
    return Duration.ofNanos(Math.max(0, nowNs - queue.oldestNs()));
  }

  private static String formatAge(Duration age) {
    return age.truncatedTo(ChronoUnit.SECONDS)
        .toString()
        .substring("PT".length())
        .toLowerCase(Locale.ROOT);
  }

  private static List<String> table(List<Object> heading, List<List<Object>> body) {
    return TextTable.lines(
        Stream.concat(Stream.of(heading), body.stream()).toList(), heading.size());
  }

  private static String label(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
