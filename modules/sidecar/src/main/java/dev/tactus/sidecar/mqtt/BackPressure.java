package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.mqtt.packet.MqttFrameDecoder;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * Stops reading from a client whose next PUBLISH its queue could not keep.
 *
 * <p>Its pings, and the end of its stream, are then stuck behind that packet. So it gets a PINGRESP
 * now and then unasked. That satisfies a live client, and the write fails if it has closed.
 */
final class BackPressure {
  private static final Duration PROBE_INTERVAL = Duration.ofSeconds(2);

  final PublishQueue queue;

  private final SidecarContext sidecar;
  private final ConnectedClient client;
  private final MqttFrameDecoder frames;
  private final BooleanSupplier hasUnacknowledged;
  private final OneShotTimer probeTimer;
  private final OneShotTimer deadlockTimer;
  private boolean paused;
  private boolean probing;
  private int heldBytes;

  /**
   * Takes over the decoder's reading.
   *
   * @param hasUnacknowledged whether the client owes a PUBACK
   */
  BackPressure(
      MqttBroker broker,
      ConnectedClient client,
      MqttFrameDecoder frames,
      BooleanSupplier hasUnacknowledged) {
    sidecar = broker.sidecar;
    this.client = client;
    this.frames = frames;
    this.hasUnacknowledged = hasUnacknowledged;
    probeTimer = new OneShotTimer(sidecar);
    deadlockTimer = new OneShotTimer(sidecar);
    queue = new PublishQueue(sidecar, new AwaitedPeers(broker, client), this::resume);
    frames.holdBackUnless(this::admits);
  }

  void end() {
    probeTimer.cancel();
    deadlockTimer.cancel();
  }

  private boolean admits(int packetBytes) {
    if (client.isClosed()) {
      return true;
    }
    if (!paused && !queue.hasRoomFor(packetBytes)) {
      paused = true;
      heldBytes = packetBytes;
      client.channel().config().setAutoRead(false);
      deadlockTimer.set(sidecar.settings.clientTimeout(), this::breakDeadlock);
      if (!probing) {
        scheduleProbe();
      }
    }
    return !paused;
  }

  private void resume() {
    if (paused && queue.hasRoomFor(heldBytes) && !client.isClosed()) {
      paused = false;
      deadlockTimer.cancel();
      client.channel().config().setAutoRead(true);
      frames.resume(client.channel().pipeline());
    }
  }

  /**
   * A client at QoS 0 may rightly close with messages still in its socket, which a write would
   * discard. So it is probed no sooner than its pings demand.
   */
  private void scheduleProbe() {
    Duration interval = client.keepAlive().dividedBy(2);
    if (interval.isZero()) {
      interval = sidecar.settings.clientTimeout();
    } else if (queue.holdsReceipts() && interval.compareTo(PROBE_INTERVAL) > 0) {
      interval = PROBE_INTERVAL;
    }
    probing = true;
    probeTimer.set(interval, this::probe);
  }

  private void probe() {
    probing = false;
    if (paused) {
      if (client.channel().isWritable()) {
        client.reply(MqttMessage.PINGRESP);
      }
      scheduleProbe();
    }
  }

  /** Two clients that flood each other could each wait for the other's unread acknowledgements. */
  private void breakDeadlock() {
    if (hasUnacknowledged.getAsBoolean()) {
      client.disconnect(
          Disconnect.QUOTA_EXCEEDED,
          "its acknowledgements are stuck behind messages that find no room;"
              + " publish and subscribe on separate connections");
    } else {
      deadlockTimer.set(sidecar.settings.clientTimeout(), this::breakDeadlock);
    }
  }
}
