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
import java.util.stream.Stream;

/** Publishes a store's status. Micrometer's threads read it, under the lock of the usage. */
final class StoreMeters {
  private static final String PREFIX = "tactus.store.";

  private final MeterRegistry registry;
  private final List<Meter> meters = new ArrayList<>();

  StoreMeters(MeterRegistry registry, String node, Supplier<StoreStatus> status) {
    this.registry = registry;
    Tags tags = Tags.of("node", node);
    for (Direction direction : Direction.values()) {
      Tags half = tags.and("direction", direction.name().toLowerCase(Locale.ROOT));
      Supplier<Stream<Backlog>> backlogs =
          () -> status.get().backlogs().stream().filter(each -> each.direction() == direction);
      gauge("backlog.messages", half, () -> backlogs.get().mapToLong(Backlog::messages).sum());
      gauge("backlog.bytes", half, () -> backlogs.get().mapToLong(Backlog::bytes).sum());
      Supplier<Number> ageMs =
          () -> backlogs.get().mapToLong(each -> each.age().toMillis()).max().orElse(0);
      var age = TimeGauge.builder(PREFIX + "backlog.age", ageMs, TimeUnit.MILLISECONDS);
      meters.add(age.tags(half).register(registry));
    }
    gauge("used.bytes", tags, () -> status.get().usedBytes());
    gauge("max.bytes", tags, () -> status.get().maxBytes());
    gauge("dead.letters", tags, () -> status.get().deadLetters());
    gauge("healthy", tags, () -> status.get().trouble().isEmpty() ? 1 : 0);
    // A counter refers to its object weakly, and the gauges keep this one alive.
    meters.add(
        FunctionCounter.builder(
                PREFIX + "dead.letters.evicted", status, now -> now.get().deadLettersEvicted())
            .tags(tags)
            .register(registry));
  }

  void close() {
    meters.forEach(registry::remove);
  }

  private void gauge(String name, Tags tags, Supplier<Number> value) {
    meters.add(Gauge.builder(PREFIX + name, value).tags(tags).register(registry));
  }
}
