package dev.tactus.sidecar.core;

import dev.tactus.sidecar.topic.TopicRule;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How MQTT is served.
 *
 * @param ackWhenStored whether a publisher gets its PUBACK once the message is on this node's disk
 * @param folder where sessions are kept, or null for memory alone
 */
public record MqttSettings(boolean ackWhenStored, List<TopicRule> topics, @Nullable Path folder) {
  public static final MqttSettings DEFAULT = new MqttSettings(false, List.of(), null);

  /** Reads the value of {@code --mqtt-ack}. */
  public static MqttSettings of(String ack, List<TopicRule> topics, @Nullable Path folder) {
    if (!ack.equalsIgnoreCase("confirmed") && !ack.equalsIgnoreCase("stored")) {
      throw new IllegalArgumentException(
          "--mqtt-ack must be 'confirmed' or 'stored', but is '" + ack + "'");
    }
    return new MqttSettings(ack.equalsIgnoreCase("stored"), List.copyOf(topics), folder);
  }

  void check() {
    if (ackWhenStored && folder == null) {
      throw new IllegalArgumentException("--mqtt-ack stored needs a store: give --data-dir");
    }
  }
}
