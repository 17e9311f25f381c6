package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.SidecarContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sets up MQTT connections, and knows each client by its identifier. */
public final class MqttBroker {
  private final SidecarContext sidecar;
  private final Map<String, MqttSession> clients = new HashMap<>();

  public MqttBroker(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  /** Adds the handlers of one connection. */
  public void serve(ChannelPipeline pipeline, boolean overLimit) {
    pipeline.addLast(new FlushConsolidationHandler(256, true), new MqttFrameDecoder(sidecar));
    StrictMqttDecoder.decode(pipeline, MqttFrameDecoder.largestPacket(sidecar));
    pipeline.addLast(
        MqttEncoder.INSTANCE,
        new MqttConnection(sidecar, this, new MqttSession(sidecar, pipeline.channel()), overLimit));
  }

  /** Disconnects every client, because the sidecar is shutting down. */
  public void close() {
    for (MqttSession client : List.copyOf(clients.values())) {
      client.disconnect(Disconnect.SERVER_SHUTTING_DOWN, "the sidecar is shutting down");
    }
  }

  void register(MqttSession client) {
    MqttSession earlier = clients.put(client.id(), client);
    if (earlier != null) {
      earlier.disconnect(Disconnect.SESSION_TAKEN_OVER, "another client has this identifier");
    }
  }

  void unregister(MqttSession client) {
    clients.remove(client.id(), client);
  }
}
