package dev.tactus.cli.mqtt;

import java.util.List;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** Paho for MQTT 3.1.1, at QoS 2 with a kept session. It subscribes just once. */
final class PahoFlow extends ClientFlow implements MqttCallback {
  private final MqttAsyncClient publisher;
  private final MqttAsyncClient subscriber;

  PahoFlow(String a, String b) throws MqttException {
    publisher = connect(a);
    subscriber = connect(b);
    subscriber.subscribe("from/a/paho/#", 2).waitForCompletion();
  }

  private MqttAsyncClient connect(String address) throws MqttException {
    var client = new MqttAsyncClient("tcp://" + address, "paho", new MemoryPersistence());
    MqttConnectOptions options = new MqttConnectOptions();
    options.setAutomaticReconnect(true);
    options.setCleanSession(false);
    client.setCallback(this);
    client.connect(options).waitForCompletion();
    return client;
  }

  @Override
  boolean publish(int number) {
    try {
      publisher.publish("to/b/paho/n", payload(number), 2, false, number, null);
      return true;
    } catch (MqttException fullOrDisconnected) {
      return false;
    }
  }

  @Override
  public void messageArrived(String topic, org.eclipse.paho.client.mqttv3.MqttMessage message) {
    onArrival(message.getPayload(), message.isDuplicate());
  }

  @Override
  public void deliveryComplete(IMqttDeliveryToken token) {
    acknowledged.add((Integer) token.getUserContext());
  }

  @Override
  public void connectionLost(Throwable cause) {
    // It reconnects by itself.
  }

  @Override
  public void close() throws MqttException {
    for (MqttAsyncClient client : List.of(publisher, subscriber)) {
      client.disconnectForcibly(0, 1);
      client.close(true);
    }
  }
}
