package dev.tactus.cli.store;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.Table;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.Header;
import dev.tactus.store.internal.disk.Inspection;
import dev.tactus.store.internal.disk.Queue;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** What an inspection found, for people and for programs. */
record StoreReport(Inspection found, boolean checked, Instant now) {
  ObjectNode toJson() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("node", found.header().name())
            .put("format", found.format())
            .put("fileBytes", found.fileBytes())
            .put("deadLetters", found.header().dead().letters())
            .put("deadLettersEvicted", found.header().dead().evicted());
    ArrayNode backlogs = json.putArray("backlogs");
    for (Queue queue : found.queues()) {
      backlogs
          .addObject()
          .put("direction", word(queue.address().direction()))
          .put("peer", queue.address().peer())
          .put("channel", queue.address().channel())
          .put("messages", queue.messages())
          .put("bytes", queue.bytes())
          .put("ageMs", age(queue).toMillis());
    }
    ArrayNode letters = json.putArray("oldestDeadLetters");
    for (DeadLetter letter : found.deadLetters()) {
      letters
          .addObject()
          .put("id", letter.id())
          .put("direction", word(letter.direction()))
          .put("peer", letter.peer())
          .put("channel", letter.channel())
          .put("reason", word(letter.reason()))
          .put("detail", letter.detail())
          .put("failedAt", letter.failedAt().toString());
    }
    if (checked) {
      found.damage().forEach(json.putArray("damage")::add);
    }
    return json;
  }

  String toText() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "The store of '%s': format %d, %d bytes on disk."
            .formatted(found.header().name(), found.format(), found.fileBytes()));
    found.shortfall().ifPresent(words -> lines.add("Trouble: " + words + "."));
    lines.add("");
    List<List<Object>> queues = new ArrayList<>();
    for (Queue queue : found.queues()) {
      Address at = queue.address();
      queues.add(
          List.of(
              word(at.direction()),
              at.peer(),
              at.channel(),
              queue.messages(),
              queue.bytes(),
              show(age(queue))));
    }
    lines.addAll(
        queues.isEmpty()
            ? List.of("No message waits.")
            : table(List.of("BOX", "PEER", "CHANNEL", "MESSAGES", "BYTES", "OLDEST"), queues));
    lines.add("");
    Header.Dead dead = found.header().dead();
    lines.add(
        "Dead letters: "
            + dead.letters()
            + (dead.evicted() > 0 ? ", and " + dead.evicted() + " evicted." : "."));
    List<List<Object>> letters = new ArrayList<>();
    for (DeadLetter each : found.deadLetters()) {
      Instant at = each.failedAt().truncatedTo(ChronoUnit.SECONDS);
      letters.add(
          List.of(
              each.id(),
              word(each.direction()),
              each.peer(),
              each.channel(),
              at,
              word(each.reason()) + ": " + each.detail()));
    }
    if (!letters.isEmpty()) {
      lines.addAll(table(List.of("ID", "BOX", "PEER", "CHANNEL", "FAILED", "REASON"), letters));
    }
    if (checked) {
      lines.add("");
      lines.add(
          found.damage().isEmpty() ? "The check found no damage." : "The check found damage:");
      found.damage().forEach(each -> lines.add("  " + each));
    }
    return String.join(System.lineSeparator(), lines.stream().map(Names::printable).toList());
  }

  private Duration age(Queue queue) {
    long nowNs = found.header().clockAt(TimeUnit.MILLISECONDS.toNanos(now.toEpochMilli()));
    return Duration.ofNanos(Math.max(0, nowNs - queue.oldestNs()));
  }

  private static String show(Duration age) {
    return age.truncatedTo(ChronoUnit.SECONDS)
        .toString()
        .substring("PT".length())
        .toLowerCase(Locale.ROOT);
  }

  private static List<String> table(List<Object> heading, List<List<Object>> body) {
    return Table.lines(Stream.concat(Stream.of(heading), body.stream()).toList(), heading.size());
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
