package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.sidecar.mqtt.packet.MqttViolation;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPubReplyMessageVariableHeader;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttReasonCodes.PubAck;
import io.netty.handler.codec.mqtt.MqttReasonCodes.PubComp;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Sends a publisher's PUBACKs and PUBRECs, in the order of its PUBLISH packets. Any of them ends
 * the client's duty to resend, so a message that may yet succeed gets none: its connection ends.
 * One that waits for its peer to call is out of the order meanwhile, since that may never happen.
 */
final class PubAckQueue {
  private final MqttBroker broker;
  private final ConnectedClient client;
  private final PublishHistory history;
  private final Deque<PublishReceipt> pending = new ArrayDeque<>();
  private boolean draining;

  PubAckQueue(MqttBroker broker, ConnectedClient client, PublishHistory history) {
    this.broker = broker;
    this.client = client;
    this.history = history;
  }

  /** A message that is repeated while it waits here keeps its place, and gets one answer. */
  void add(PublishReceipt receipt) {
    if (receipt.queue == this) {
      return;
    }
    if (pending.size() >= ConnectedClient.PACKET_IDS) {
      throw new MqttViolation(
          Disconnect.RECEIVE_MAXIMUM_EXCEEDED, "it has more messages in flight than identifiers");
    }
    receipt.queue = this;
    pending.add(receipt);
    sendDue();
  }

  void defer(PublishReceipt receipt) {
    pending.removeLastOccurrence(receipt);
  }

  void rejoin(PublishReceipt receipt) {
    pending.add(receipt);
    sendDue();
  }

  /** Answers a PUBREL. */
  void complete(int packetId) {
    PubComp code =
        history.release(packetId) ? PubComp.SUCCESS : PubComp.PACKET_IDENTIFIER_NOT_FOUND;
    reply(MqttMessageType.PUBCOMP, packetId, code.byteValue(), MqttProperties.NO_PROPERTIES);
  }

  /** In a drain, the messages before a refused one may still finish. */
  void onSettled(@Nullable SendException failure) {
    draining |= failure != null && failure.reason() == SendException.Reason.CLOSED;
    sendDue();
    if (failure != null && PublishReceipt.isTransient(failure) && !draining) {
      boolean atLimit = failure.reason() == SendException.Reason.TOO_MANY_CHANNELS;
      client.disconnect(
          atLimit ? Disconnect.QUOTA_EXCEEDED : Disconnect.SERVER_BUSY,
          String.valueOf(failure.getMessage()));
    }
  }

  /** Leaves the unanswered messages to the client's next connection. */
  void end() {
    pending.forEach(receipt -> receipt.queue = null);
    pending.clear();
  }

  private void sendDue() {
    PublishReceipt next = pending.peek();
    while (next != null && next.isSettled() && !next.isLeftToClient() && !client.isClosed()) {
      acknowledge(pending.remove());
      next = pending.peek();
    }
    if (draining && (next == null || next.isLeftToClient())) {
      client.disconnect(Disconnect.SERVER_SHUTTING_DOWN, "the sidecar is shutting down");
    }
  }

  /** MQTT 3.1.1 has no codes, and without an answer its client would resend for ever. */
  private void acknowledge(PublishReceipt receipt) {
    receipt.queue = null;
    SendException failure = receipt.failure();
    boolean refused = failure != null && client.isVersion5();
    if (failure != null && !refused) {
      broker.countDropped(1);
    }
    if (refused || !receipt.exactlyOnce) {
      history.close(receipt);
    }
    reply(
        receipt.exactlyOnce ? MqttMessageType.PUBREC : MqttMessageType.PUBACK,
        receipt.packetId,
        (failure == null ? PubAck.SUCCESS : code(failure.reason())).byteValue(),
        failure == null
            ? MqttProperties.NO_PROPERTIES
            : client.reason(String.valueOf(failure.getMessage())));
  }

  private void reply(MqttMessageType type, int packetId, byte code, MqttProperties properties) {
    client.reply(
        new MqttMessage(
            new MqttFixedHeader(type, false, MqttQoS.AT_MOST_ONCE, false, 0),
            new MqttPubReplyMessageVariableHeader(packetId, code, properties)));
  }

  /** PUBREC has the same codes. */
  private static PubAck code(SendException.Reason reason) {
    return switch (reason) {
      case UNKNOWN_PEER -> PubAck.TOPIC_NAME_INVALID;
      case TOO_LARGE -> PubAck.QUOTA_EXCEEDED;
      case REJECTED -> PubAck.IMPLEMENTATION_SPECIFIC_ERROR;
      default -> PubAck.UNSPECIFIED_ERROR;
    };
  }
}
