package dev.tactus.store.internal;

import dev.tactus.store.Backlog;
import dev.tactus.store.Direction;
import dev.tactus.store.StoreStatus;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Publishes a store's status to Micrometer. */
final class StoreMeters {
  private static final String PREFIX = "tactus.store.";

  private final MeterRegistry registry;
  private final Supplier<StoreStatus> status;
  private final List<Meter> meters = new ArrayList<>();

  StoreMeters(MeterRegistry registry, String node, Supplier<StoreStatus> status) {
    this.registry = registry;
    this.status = status;
    Tags tags = Tags.of("node", node);
    for (Direction direction : Direction.values()) {
      Tags ofHalf = tags.and("direction", direction.name().toLowerCase(Locale.ROOT));
      gauge(
          "backlog.messages",
          ofHalf,
          now -> backlogs(now, direction).mapToLong(Backlog::messages).sum());
      gauge(
          "backlog.bytes", ofHalf, now -> backlogs(now, direction).mapToLong(Backlog::bytes).sum());
      meters.add(
          TimeGauge.builder(
                  PREFIX + "backlog.age",
                  this,
                  TimeUnit.MILLISECONDS,
                  self -> self.ageMs(direction))
              .tags(ofHalf)
              .register(registry));
    }
    gauge("used.bytes", tags, StoreStatus::usedBytes);
    gauge("max.bytes", tags, StoreStatus::maxBytes);
    gauge("dead.letters", tags, StoreStatus::deadLetters);
    gauge("healthy", tags, now -> now.trouble().isEmpty() ? 1 : 0);
    meters.add(
        FunctionCounter.builder(
                PREFIX + "dead.letters.evicted",
                this,
                self -> self.status.get().deadLettersEvicted())
            .tags(tags)
            .register(registry));
  }

  void close() {
    meters.forEach(registry::remove);
  }

  private double ageMs(Direction direction) {
    return backlogs(status.get(), direction)
        .mapToLong(each -> each.age().toMillis())
        .max()
        .orElse(0);
  }

  private void gauge(String name, Tags tags, ToDoubleFunction<StoreStatus> figure) {
    meters.add(
        Gauge.builder(PREFIX + name, this, self -> figure.applyAsDouble(self.status.get()))
            .tags(tags)
            .register(registry));
  }

  private static Stream<Backlog> backlogs(StoreStatus now, Direction direction) {
    return now.backlogs().stream().filter(each -> each.direction() == direction);
  }
}
