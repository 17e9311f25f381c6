package dev.tactus.cli.mqtt;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt5.Mqtt5AsyncClient;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperty;
import java.util.List;

/** HiveMQ's client for MQTT 5, with a kept session. */
class HiveMqFlow extends ClientFlow {
  private static final Mqtt5UserProperty MARK = Mqtt5UserProperty.of("tactus-redelivered", "true");

  private final Mqtt5AsyncClient publisher;
  private final Mqtt5AsyncClient subscriber;
  private final String channel;
  private volatile boolean closed;

  HiveMqFlow(String a, String b, String channel) {
    this.channel = channel;
    publisher = client(a, "publisher");
    subscriber = client(b, "subscriber");
    subscriber.publishes(
        MqttGlobalPublishFilter.ALL,
        message ->
            onArrival(
                message.getPayloadAsBytes(), message.getUserProperties().asList().contains(MARK)));
    for (Mqtt5AsyncClient client : List.of(publisher, subscriber)) {
      client.connectWith().cleanStart(false).sessionExpiryInterval(3600).send().join();
    }
    subscriber
        .subscribeWith()
        .topicFilter("from/a/" + channel + "/#")
        .qos(MqttQos.AT_LEAST_ONCE)
        .send()
        .join();
  }

  private Mqtt5AsyncClient client(String address, String id) {
    return Mqtt5Client.builder()
        .identifier(id)
        .serverHost("127.0.0.1")
        .serverPort(port(address))
        .automaticReconnectWithDefaultConfig()
        .addDisconnectedListener(
            context -> {
              if (closed) {
                context.getReconnector().reconnect(false);
              }
            })
        .buildAsync();
  }

  @Override
  boolean publish(int number) {
    // Beyond its window, the client would block the caller.
    if (number - acknowledged.size() >= 50) {
      return false;
    }
    publisher
        .publishWith()
        .topic("to/b/" + channel + "/" + number)
        .qos(MqttQos.AT_LEAST_ONCE)
        .payload(payload(number))
        .send()
        .thenAccept(
            result -> {
              if (result.getError().isEmpty()) {
                acknowledged.add(number);
              }
            });
    return true;
  }

  @Override
  public void close() {
    closed = true;
    publisher.disconnect();
    subscriber.disconnect();
  }
}
