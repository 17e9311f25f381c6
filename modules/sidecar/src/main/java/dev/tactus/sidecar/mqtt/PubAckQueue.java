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

/** Sends a publisher's PUBACKs in the order of its PUBLISH packets, as MQTT requires. */
final class PubAckQueue {
  private final MqttSession client;
  private final Queue<Slot> pending = new ArrayDeque<>();
  private final Map<Integer, Slot> pendingById = new HashMap<>();
  private final Slot qos0 = new Slot(0);

  PubAckQueue(MqttSession client) {
    this.client = client;
  }

  Slot reserve(int packetId) {
    if (pending.size() == MqttSession.PACKET_IDS) {
      throw new MqttViolation(
          Disconnect.RECEIVE_MAXIMUM_EXCEEDED, "it has more messages in flight than identifiers");
    }
    Slot slot = new Slot(packetId);
    pending.add(slot);
    pendingById.put(packetId, slot);
    return slot;
  }

  boolean isPending(int packetId) {
    return pendingById.containsKey(packetId);
  }

  /** Returns the slot for QoS 0, where only a disconnect can report a failure. */
  Slot qos0() {
    return qos0;
  }

  private void sendDue() {
    for (Slot slot = pending.peek(); slot != null && slot.code != null; slot = pending.peek()) {
      pending.remove();
      pendingById.remove(slot.packetId, slot);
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

  /** One message's place in that order. */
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
      } else if (this != qos0 || failure.reason() != SendException.Reason.EXPIRED) {
        fail(code(failure.reason()), String.valueOf(failure.getMessage()));
      }
    }

    void fail(PubAck failure, String reason) {
      if (this == qos0) {
        client.failUnacknowledged(Disconnect.valueOf(failure.byteValue()), reason);
      } else {
        code = failure;
        why = reason;
        sendDue();
      }
    }
  }
}
