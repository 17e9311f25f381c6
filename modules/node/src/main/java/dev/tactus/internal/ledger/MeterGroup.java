package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Meters that read the ledger, and are removed together. Not thread-safe. */
final class MeterGroup {
  private final MeterRegistry registry;

  /** A meter holds it only weakly. */
  private final Supplier<Ledger> source;

  private final Tags tags;
  private final List<Meter> members;

  MeterGroup(MeterRegistry registry, Supplier<Ledger> source, Tags tags) {
    this(registry, source, tags, new ArrayList<>());
  }

  private MeterGroup(
      MeterRegistry registry, Supplier<Ledger> source, Tags tags, List<Meter> members) {
    this.registry = registry;
    this.source = source;
    this.tags = tags;
    this.members = members;
  }

  /** Returns a view that adds one more tag. */
  MeterGroup with(String tag, Enum<?> value) {
    return with(tag, LedgerKeys.of(value));
  }

  MeterGroup with(String tag, String value) {
    return new MeterGroup(registry, source, tags.and(tag, value), members);
  }

  /** Returns a group with one more tag, which is removed on its own. */
  MeterGroup separate(String tag, String value) {
    return new MeterGroup(registry, source, tags.and(tag, value));
  }

  void add(LedgerMetric<?> metric, ToDoubleFunction<Ledger> value) {
    add("", metric, value);
  }

  void add(String prefix, LedgerMetric<?> metric, ToDoubleFunction<Ledger> value) {
    add(prefix + metric.meterName(), metric.kind(), metric.description(), value);
  }

  void add(
      String suffix, LedgerMetric.Kind kind, String description, ToDoubleFunction<Ledger> value) {
    String name = "tactus." + suffix;
    ToDoubleFunction<Supplier<Ledger>> read = ledger -> value.applyAsDouble(ledger.get());
    members.add(
        switch (kind) {
          case COUNTER, COUNTER_BY_PURPOSE ->
              FunctionCounter.builder(name, source, read)
                  .description(description)
                  .tags(tags)
                  .register(registry);
          case GAUGE ->
              Gauge.builder(name, source, read)
                  .description(description)
                  .tags(tags)
                  .register(registry);
          case MILLISECONDS ->
              TimeGauge.builder(name, source, TimeUnit.MILLISECONDS, read)
                  .description(description)
                  .tags(tags)
                  .register(registry);
        });
  }

  void remove() {
    members.forEach(registry::remove);
  }
}
