package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttReasonCodes.PubAck;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Tells a publisher each outcome, in the order of its publishing, as MQTT demands. */
final class PubAckQueue {
  private final MqttSession client;
  private final Queue<Slot> owed = new ArrayDeque<>();
  private final Map<Integer, Slot> owedById = new HashMap<>();
  private final Slot none = new Slot(0);

  PubAckQueue(MqttSession client) {
    this.client = client;
  }

  Slot reserve(int packetId) {
    if (owed.size() == MqttSession.PACKET_IDS) {
      throw new MqttViolation(
          Disconnect.RECEIVE_MAXIMUM_EXCEEDED, "it has more messages in flight than identifiers");
    }
    Slot slot = new Slot(packetId);
    owed.add(slot);
    owedById.put(packetId, slot);
    return slot;
  }

  boolean owes(int packetId) {
    return owedById.containsKey(packetId);
  }

  /** Returns the slot for QoS 0, where only a disconnect can tell of a failure. */
  Slot none() {
    return none;
  }

  private void sendDue() {
    for (Slot slot = owed.peek(); slot != null && slot.code != null; slot = owed.peek()) {
      owed.remove();
      owedById.remove(slot.packetId, slot);
      if (slot.why != null && !client.isVersion5()) {
        client.disconnect(Disconnect.UNSPECIFIED_ERROR, slot.why);
      }
      client.reply(
          MqttMessageBuilders.pubAck()
              .packetId(slot.packetId)
              .reasonCode(slot.code.byteValue())
              .properties(slot.why == null ? MqttProperties.NO_PROPERTIES : client.reason(slot.why))
              .build());
    }
  }

  private static PubAck code(SendException.Reason reason) {
    return switch (reason) {
      case UNKNOWN_PEER -> PubAck.TOPIC_NAME_INVALID;
      case TOO_LARGE, TOO_MANY_CHANNELS, FULL -> PubAck.QUOTA_EXCEEDED;
      case REJECTED -> PubAck.IMPLEMENTATION_SPECIFIC_ERROR;
      default -> PubAck.UNSPECIFIED_ERROR;
    };
  }

  /** The place of one outcome. */
  final class Slot {
    private final int packetId;
    private @Nullable PubAck code;
    private @Nullable String why;

    private Slot(int packetId) {
      this.packetId = packetId;
    }

    void settle(@Nullable SendException failure) {
      if (failure == null) {
        code = PubAck.SUCCESS;
        sendDue();
      } else if (this != none || failure.reason() != SendException.Reason.EXPIRED) {
        fail(code(failure.reason()), String.valueOf(failure.getMessage()));
      }
    }

    void fail(PubAck failure, String reason) {
      if (this == none) {
        client.lose(Disconnect.valueOf(failure.byteValue()), reason);
      } else {
        code = failure;
        why = reason;
        sendDue();
      }
    }
  }
}
