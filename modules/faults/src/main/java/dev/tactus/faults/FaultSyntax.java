package dev.tactus.faults;

import dev.tactus.faults.internal.Units;
import dev.tactus.faults.internal.UserPaths;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Parses and formats the text form of {@link Faults}. */
final class FaultSyntax {
  private static final String KEYS =
      "loss, burst, delay, jitter, duplicate, reorder, reorder-by, corrupt, rate, queue, mtu,"
          + " trace and seed";

  private FaultSyntax() {}

  static Faults parse(String list) {
    if (list.strip().matches("(?i)none|off")) {
      return Faults.NONE;
    }
    Map<String, String> settings = split(list);
    if (settings.containsKey("reorder-by") && Units.isTime(settings.getOrDefault("reorder", ""))) {
      throw new IllegalArgumentException(
          "reorder and reorder-by both give a time; write reorder as a probability, such as 5%");
    }
    Faults faults = Faults.NONE;
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      faults = set(faults, setting.getKey(), setting.getValue());
    }
    return faults;
  }

  private static Map<String, String> split(String list) {
    Map<String, String> settings = new LinkedHashMap<>();
    String key = "";
    for (String item : list.split(",", -1)) {
      int equals = item.indexOf('=');
      if (equals >= 0) {
        key = item.substring(0, equals).strip().toLowerCase(Locale.ROOT);
        if (settings.put(key, item.substring(equals + 1)) != null) {
          throw new IllegalArgumentException("the fault '" + key + "' is given twice");
        }
      } else if (!item.isBlank() && key.equals("trace")) {
        // A file's name may hold a comma.
        settings.merge(key, "," + item, String::concat);
      } else if (!item.isBlank()) {
        throw new IllegalArgumentException(
            "a fault is written key=value, as in loss=0.5%,delay=10ms, but one is '" + item + "'");
      }
    }
    return settings;
  }

  static Faults set(Faults faults, String key, String value) {
    return switch (key) {
      case "loss" -> faults.withLoss(Units.probability(key, value));
      case "burst" -> faults.withBurst(Units.number(key, value));
      case "delay" -> faults.withDelay(Units.time(key, value));
      case "jitter" -> faults.withJitter(Units.time(key, value));
      case "duplicate" -> faults.withDuplicate(Units.probability(key, value));
      case "reorder" ->
          Units.isTime(value)
              ? reorderAll(faults, Units.time(key, value))
              : faults.withReorder(Units.probability(key, value));
      case "reorder-by" -> faults.withReorderBy(Units.time(key, value));
      case "corrupt" -> faults.withCorrupt(Units.probability(key, value));
      case "rate" -> faults.withRate(Units.bitsPerSecond(key, value));
      case "queue" -> faults.withQueue(Units.time(key, value));
      case "mtu" -> faults.withMtu(mtu(value));
      case "trace" -> faults.withTrace(trace(value.strip()));
      case "seed" -> faults.withSeed(Units.whole(key, value));
      default ->
          throw new IllegalArgumentException(
              "there is no fault '" + key + "'; the faults are " + KEYS);
    };
  }

  private static Faults reorderAll(Faults faults, Duration upTo) {
    return upTo.isZero() ? faults.withReorder(0) : faults.withReorder(1).withReorderBy(upTo);
  }

  private static int mtu(String value) {
    long bytes = Units.whole("mtu", value);
    if (bytes < 1 || bytes > 65_535) {
      throw new IllegalArgumentException("mtu must be 1 to 65,535 bytes, but is " + bytes);
    }
    return (int) bytes;
  }

  private static Trace trace(String file) {
    if (file.isEmpty()) {
      throw new IllegalArgumentException("trace must name a file, as in trace=ping.txt");
    }
    try {
      return Trace.read(UserPaths.of(file));
    } catch (IOException unreadable) {
      throw new IllegalArgumentException(unreadable.getMessage(), unreadable);
    }
  }

  static String format(Faults faults) {
    Map<String, String> defaults = settings(Faults.NONE);
    StringJoiner list = new StringJoiner(",").setEmptyValue("none");
    settings(faults)
        .forEach(
            (key, value) -> {
              if (!value.equals(defaults.get(key))) {
                list.add(key + "=" + value);
              }
            });
    return list.toString();
  }

  private static Map<String, String> settings(Faults faults) {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("loss", Units.percent(faults.loss()));
    settings.put("burst", Units.plain(BigDecimal.valueOf(faults.burst())));
    settings.put("delay", Units.format(faults.delay()));
    settings.put("jitter", Units.format(faults.jitter()));
    settings.put("duplicate", Units.percent(faults.duplicate()));
    if (faults.reorder() == 1 && !faults.reorderBy().isZero()) {
      settings.put("reorder", Units.format(faults.reorderBy()));
    } else {
      settings.put("reorder", Units.percent(faults.reorder()));
      settings.put("reorder-by", Units.format(faults.reorderBy()));
    }
    settings.put("corrupt", Units.percent(faults.corrupt()));
    settings.put("rate", Units.rate(faults.rate()));
    settings.put("queue", Units.format(faults.queue()));
    settings.put("mtu", Integer.toString(faults.mtu()));
    faults.trace().ifPresent(trace -> settings.put("trace", trace.name()));
    settings.put("seed", Long.toString(faults.seed()));
    return settings;
  }
}
