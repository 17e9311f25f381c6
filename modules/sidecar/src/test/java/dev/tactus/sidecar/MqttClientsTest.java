package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.mqttv5.client.IMqttMessageListener;
import org.eclipse.paho.mqttv5.client.IMqttToken;
import org.eclipse.paho.mqttv5.client.MqttAsyncClient;
import org.eclipse.paho.mqttv5.common.MqttSubscription;
import org.eclipse.paho.mqttv5.common.packet.MqttProperties;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Other people's clients: 300 messages, one of 20 kB, through 10% loss. */
class MqttClientsTest extends SidecarPair {
  private static final List<String> MESSAGES =
      IntStream.range(0, 300).mapToObj(i -> i == 150 ? "x".repeat(20_000) : "m" + i).toList();

  private final List<AutoCloseable> clients = new ArrayList<>();
  private final List<String> received = new CopyOnWriteArrayList<>();
  @TempDir Path folder;

  @AfterEach
  void endClients() throws Exception {
    for (AutoCloseable client : clients) {
      client.close();
    }
  }

  private void awaitAllWaiting() {
    SidecarFixture.until(() -> b.mailbox("waiting") == MESSAGES.size());
    assertThat(a.node().ledger("b").orElseThrow().messagesConfirmed()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"mqttv5,false", "mqttv5,true", "mqttv311,false", "mqttv311,true"})
  void mosquittosClientsGetAllInOrder(String version, boolean late) throws Exception {
    lose(10);
    Path in = Files.write(folder.resolve("in"), MESSAGES);
    Path out = folder.resolve("out");
    ProcessBuilder publish =
        mosquitto("pub", a, version, "-t", "to/b/c", "-l").redirectInput(in.toFile());
    ProcessBuilder subscribe =
        mosquitto("sub", b, version, "-t", "from/+/c").redirectOutput(out.toFile());
    if (!late) {
      run(subscribe);
    }
    Process publisher = run(publish);
    if (late) {
      SidecarFixture.until(() -> b.mailbox("waiting") > 0);
      assertThat(publisher.isAlive()).isTrue();
      run(subscribe);
    }
    assertThat(publisher.waitFor(60, TimeUnit.SECONDS)).isTrue();
    assertThat(publisher.exitValue()).isZero();
    SidecarFixture.until(() -> Files.readAllLines(out).size() >= MESSAGES.size());
    assertThat(Files.readAllLines(out)).isEqualTo(MESSAGES);
    assertThat(a.node().ledger("b").orElseThrow().messagesConfirmed()).isEqualTo(MESSAGES.size());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pahoFor311GetsAllInOrder(boolean late) throws Exception {
    lose(10);
    var publisher = paho3(a);
    var subscriber = paho3(b);
    org.eclipse.paho.client.mqttv3.IMqttMessageListener collect =
        (topic, message) -> received.add(new String(message.getPayload(), UTF_8));
    if (!late) {
      subscriber.subscribe("from/a/#", 1, collect).waitForCompletion();
    }
    List<IMqttDeliveryToken> sent = new ArrayList<>();
    for (String message : MESSAGES) {
      sent.add(publisher.publish("to/b/c", message.getBytes(UTF_8), 1, false));
    }
    if (late) {
      awaitAllWaiting();
      assertThat(sent).noneMatch(IMqttDeliveryToken::isComplete);
      subscriber.subscribe("from/a/#", 1, collect);
    }
    for (IMqttDeliveryToken token : sent) {
      token.waitForCompletion();
    }
    assertThat(received).isEqualTo(MESSAGES);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pahoFor5GetsAllInOrder(boolean late) throws Exception {
    lose(10);
    MqttAsyncClient publisher = paho5(a);
    MqttAsyncClient subscriber = paho5(b);
    if (!late) {
      subscribe5(subscriber);
    }
    List<IMqttToken> sent = new ArrayList<>();
    for (String message : MESSAGES) {
      sent.add(publisher.publish("to/b/c", message.getBytes(UTF_8), 1, false));
    }
    if (late) {
      awaitAllWaiting();
      assertThat(sent).noneMatch(IMqttToken::isComplete);
      subscribe5(subscriber);
    }
    for (IMqttToken token : sent) {
      token.waitForCompletion();
    }
    assertThat(received).isEqualTo(MESSAGES);
  }

  private void subscribe5(MqttAsyncClient subscriber) throws Exception {
    IMqttMessageListener collect =
        (topic, message) -> received.add(new String(message.getPayload(), UTF_8));
    // Paho 1.2.5 reads the first identifier without a check; 0 stands for none.
    MqttProperties none = new MqttProperties();
    none.setSubscriptionIdentifiers(List.of(0));
    subscriber
        .subscribe(new MqttSubscription[] {new MqttSubscription("#", 1)}, null, null, collect, none)
        .waitForCompletion();
  }

  private org.eclipse.paho.client.mqttv3.MqttAsyncClient paho3(SidecarFixture site)
      throws Exception {
    var client =
        new org.eclipse.paho.client.mqttv3.MqttAsyncClient(
            "tcp://127.0.0.1:" + site.mqttPort(), "paho", null);
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setMaxInflight(MESSAGES.size());
    client.connect(options).waitForCompletion();
    clients.add(() -> client.disconnect(0).waitForCompletion());
    clients.add(client);
    return client;
  }

  private MqttAsyncClient paho5(SidecarFixture site) throws Exception {
    MqttAsyncClient client =
        new MqttAsyncClient("tcp://127.0.0.1:" + site.mqttPort(), "paho", null);
    client.connect().waitForCompletion();
    clients.add(() -> client.disconnect(0).waitForCompletion());
    clients.add(client::close);
    return client;
  }

  private static ProcessBuilder mosquitto(
      String tool, SidecarFixture site, String version, String... more) {
    List<String> command = new ArrayList<>(List.of(program("mosquitto_" + tool).toString()));
    command.addAll(
        List.of("-h", "127.0.0.1", "-p", "" + site.mqttPort(), "-V", version, "-q", "1"));
    command.addAll(List.of(more));
    return new ProcessBuilder(command);
  }

  private Process run(ProcessBuilder command) throws IOException {
    Process process = command.start();
    clients.add(process::destroyForcibly);
    return process;
  }
}
