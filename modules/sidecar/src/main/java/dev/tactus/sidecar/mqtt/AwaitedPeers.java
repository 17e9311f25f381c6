package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.topic.MqttText;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Says which of one client's messages must wait for their peer to call in.
 *
 * <p>Any name but the node's own may be that of a peer that has not called yet. MQTT 5 can be told
 * that it is unknown. MQTT 3.1.1 would take any answer for success, so its message waits.
 */
final class AwaitedPeers {
  private final MqttBroker broker;
  private final SidecarContext sidecar;
  private final ConnectedClient client;

  /** Spares a call to the node's thread for each message. */
  private final Set<String> known = new HashSet<>();

  AwaitedPeers(MqttBroker broker, ConnectedClient client) {
    this.broker = broker;
    sidecar = broker.sidecar;
    this.client = client;
  }

  boolean mustWait(PendingPublish message) {
    if (message.receipt() == null || sidecar.isDraining()) {
      return false;
    }
    String peer = message.to().peer();
    if (sidecar.expectsCall(peer)) {
      // The node takes it only as far as the disk, which will do unless a confirmation is due.
      return !sidecar.settings.broker().ackWhenStored();
    }
    return cannotBeRefused(message) && !isKnown(peer);
  }

  /** Warns of a name that may be mistyped. */
  void onWaiting(String peer) {
    if (!sidecar.expectsCall(peer)) {
      broker.log.add(
          RefusalLog.Kind.MESSAGE,
          () ->
              "No peer is named %s; the messages of %s wait until one calls or is listed"
                  .formatted(MqttText.quoted(peer), client));
    }
  }

  /** Returns what takes a message's outcome. It leaves it to the client if its peer is removed. */
  Consumer<@Nullable SendException> outcomeOf(PendingPublish message) {
    Consumer<@Nullable SendException> outcome = message.outcome();
    return cannotBeRefused(message) ? failure -> outcome.accept(asTransient(failure)) : outcome;
  }

  private static @Nullable SendException asTransient(@Nullable SendException failure) {
    if (failure == null || failure.reason() != SendException.Reason.UNKNOWN_PEER) {
      return failure;
    }
    String why = String.valueOf(failure.getMessage());
    return new SendException(SendException.Reason.INTERRUPTED, failure.mayHaveBeenDelivered(), why);
  }

  private boolean cannotBeRefused(PendingPublish message) {
    return message.receipt() != null
        && !client.isVersion5()
        && !message.to().peer().equals(sidecar.node.name());
  }

  private boolean isKnown(String peer) {
    if (!known.contains(peer) && sidecar.node.ledger(peer).isPresent()) {
      known.add(peer);
    }
    return known.contains(peer);
  }
}
