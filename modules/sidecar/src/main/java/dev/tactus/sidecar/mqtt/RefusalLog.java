package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.topic.MqttText;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Logs what clients are refused, at a bounded rate. A flood of one kind hides no other kind. */
final class RefusalLog {
  private static final Logger LOG = LoggerFactory.getLogger(RefusalLog.class);
  private static final int LINES_PER_PERIOD = 20;
  private static final Duration PERIOD = Duration.ofSeconds(10);

  enum Kind {
    CONNECTION(Level.INFO, "disconnections"),
    SUBSCRIPTION(Level.WARN, "refused subscriptions"),
    MESSAGE(Level.WARN, "failed messages"),
    LIMIT(Level.WARN, "warnings of limits");

    private final Level level;
    private final String plural;

    Kind(Level level, String plural) {
      this.level = level;
      this.plural = plural;
    }
  }

  private final SidecarContext sidecar;
  private final Map<Kind, Long> inPeriod = new EnumMap<>(Kind.class);

  RefusalLog(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  void add(Kind kind, Supplier<String> line) {
    long count = inPeriod.merge(kind, 1L, Long::sum);
    if (count == 1) {
      sidecar.after(PERIOD, () -> endPeriod(kind));
    }
    if (count <= LINES_PER_PERIOD) {
      LOG.atLevel(kind.level).log("{}", MqttText.clean(line.get()));
    }
  }

  private void endPeriod(Kind kind) {
    long unlogged = inPeriod.getOrDefault(kind, 0L) - LINES_PER_PERIOD;
    inPeriod.remove(kind);
    if (unlogged > 0) {
      LOG.atLevel(kind.level)
          .log("MQTT had {} more {} in {} s", unlogged, kind.plural, PERIOD.toSeconds());
    }
  }
}
