package dev.tactus.sidecar;

import dev.tactus.internal.receive.LeaseTable;
import dev.tactus.sidecar.mqtt.MqttBroker;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import java.util.concurrent.TimeUnit;

/**
 * The meters of the leases and the ports. No tag holds anything that a client chose.
 *
 * <p>Threads: the sidecar's loop publishes a copy of its counts, which a scrape reads without a
 * lock.
 */
final class SidecarMeters {
  private final MeterRegistry registry;
  private final Tags tags;
  private volatile LeaseTable.Stats stats = new LeaseTable.Stats(0, 0, 0, 0);

  SidecarMeters(MeterRegistry registry, String node) {
    this.registry = registry;
    tags = Tags.of("node", node);
  }

  void open() {
    new JvmMemoryMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    Gauge.builder("tactus.sidecar.messages.waiting", () -> stats.waiting())
        .description("Incoming messages that no client holds")
        .tags(tags)
        .register(registry);
    Gauge.builder("tactus.sidecar.messages.leased", () -> stats.leased())
        .description("Incoming messages that a client holds and has not confirmed")
        .tags(tags)
        .register(registry);
    TimeGauge.builder(
            "tactus.sidecar.oldest.wait", () -> stats.oldestWaitMs(), TimeUnit.MILLISECONDS)
        .description("The age of the oldest waiting message")
        .tags(tags)
        .register(registry);
    FunctionCounter.builder(
            "tactus.sidecar.messages.reoffered", this, meters -> meters.stats.reoffered())
        .description("Messages that came back because a lease or a subscriber's connection ended")
        .tags(tags)
        .register(registry);
  }

  void watch(String protocol, TcpListener port) {
    Gauge.builder("tactus.sidecar.connections", port::connections)
        .tags(tags.and("protocol", protocol))
        .register(registry);
  }

  void watch(MqttBroker broker) {
    FunctionCounter.builder("tactus.sidecar.mqtt.dropped", broker, MqttBroker::dropped)
        .description("Published messages that failed, and whose publishers could not be told")
        .tags(tags)
        .register(registry);
  }

  void update(LeaseTable.Stats latest) {
    stats = latest;
  }
}
