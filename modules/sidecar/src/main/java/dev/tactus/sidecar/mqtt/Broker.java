package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.Hub;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sets up MQTT connections, and knows each client by its identifier. */
public final class Broker {
  private final Hub hub;
  private final Map<String, Client> clients = new HashMap<>();

  public Broker(Hub hub) {
    this.hub = hub;
  }

  /** Adds the handlers of one connection. */
  public void serve(ChannelPipeline pipeline, boolean overLimit) {
    pipeline.addLast(new FlushConsolidationHandler(256, true), new Framer(hub));
    OneForOne.decode(pipeline, Framer.largestPacket(hub));
    pipeline.addLast(
        MqttEncoder.INSTANCE,
        new MqttConnection(hub, this, new Client(hub, pipeline.channel()), overLimit));
  }

  /** Tells every client that the sidecar is going. */
  public void close() {
    for (Client client : List.copyOf(clients.values())) {
      client.disconnect(Disconnect.SERVER_SHUTTING_DOWN, "the sidecar is shutting down");
    }
  }

  void join(Client client) {
    Client earlier = clients.put(client.id(), client);
    if (earlier != null) {
      earlier.disconnect(Disconnect.SESSION_TAKEN_OVER, "another client has this identifier");
    }
  }

  void leave(Client client) {
    clients.remove(client.id(), client);
  }
}
