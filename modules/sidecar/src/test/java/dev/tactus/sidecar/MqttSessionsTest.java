package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.AT_MOST_ONCE;
import static io.netty.handler.codec.mqtt.MqttVersion.MQTT_3_1_1;
import static io.netty.handler.codec.mqtt.MqttVersion.MQTT_5;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.sidecar.core.MqttSettings;
import dev.tactus.sidecar.core.SidecarSettings;
import dev.tactus.store.Store;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What outlasts a connection, and with a store a process. */
class MqttSessionsTest extends SidecarPair {
  @TempDir Path folder;

  private static boolean isPresent(RawMqtt client) {
    return client.connAck.variableHeader().isSessionPresent();
  }

  private SidecarFixture withStore() throws IOException {
    return withStore(true);
  }

  private SidecarFixture withStore(boolean ackWhenStored) throws IOException {
    var settings = SidecarFixture.settings(new MqttSettings(ackWhenStored, List.of(), folder));
    Store store = Store.at(folder);
    return SidecarFixture.start(Node.builder("s").store(store), store, settings);
  }

  private RawMqtt withDelayedWill(String text, int expirySeconds) throws IOException {
    return new RawMqtt(
        a,
        c ->
            c.clientId("w")
                .cleanSession(false)
                .properties(RawMqtt.property(MqttProperties.SESSION_EXPIRY_INTERVAL, expirySeconds))
                .willFlag(true)
                .willTopic("to/b/w")
                .willMessage(text.getBytes(UTF_8))
                .willProperties(RawMqtt.property(MqttProperties.WILL_DELAY_INTERVAL, 600)));
  }

  @ParameterizedTest
  @EnumSource(names = {"MQTT_3_1_1", "MQTT_5"})
  void aKeptSessionHasItsSubscriptionsUntilACleanStart(MqttVersion version) throws Exception {
    int firstId;
    try (RawMqtt first = RawMqtt.keeping(b, "r", version)) {
      assertThat(isPresent(first)).isFalse();
      first.subscribe(AT_LEAST_ONCE, "from/a/c");
      send("c", "1");
      firstId = first.nextPublish().variableHeader().packetId();
    }
    try (RawMqtt second = RawMqtt.keeping(b, "r", version)) {
      assertThat(isPresent(second)).isTrue();
      MqttPublishMessage again = second.nextPublish();
      assertThat(again.fixedHeader().isDup()).isTrue();
      assertThat(again.variableHeader().packetId()).isNotEqualTo(firstId);
    }
    try (RawMqtt clean = new RawMqtt(b, c -> c.protocolVersion(version).clientId("r"));
        RawMqtt last = RawMqtt.keeping(b, "r", version)) {
      assertThat(List.of(isPresent(clean), isPresent(last))).containsOnly(false);
      last.ping();
    }
  }

  @Test
  void aSubscriberKeepsAMessageForLongerThanAnyLease() throws Exception {
    SidecarSettings usual = SidecarFixture.settings(MqttSettings.DEFAULT);
    var brief =
        new SidecarSettings(
            usual.http(),
            usual.mqtt(),
            Duration.ofMillis(1),
            usual.clientTimeout(),
            usual.drainTimeout(),
            usual.maxConnections(),
            usual.broker());
    try (SidecarFixture site = SidecarFixture.start(Node.builder("s"), brief);
        RawMqtt slow = new RawMqtt(site)) {
      slow.subscribe(AT_LEAST_ONCE, "#");
      var sent = a.knowing(site).node().send("s", "c", new byte[1]);
      MqttPublishMessage held = slow.nextPublish();

      assertThat(site.get("/v1/channels/c/next?wait=200ms").status()).isEqualTo(204);

      slow.ack(held, 0);
      sent.get();
      assertThat(site.mailbox("reoffered")).isZero();
    }
  }

  @Test
  void aDelayedWillIsCalledOffByAReturnAndSentWhenTheSessionExpires() throws Exception {
    withDelayedWill("called off", 600).close();
    withDelayedWill("sent", 1).close();

    assertThat(b.get("/v1/channels/w/next?wait=20s").text()).isEqualTo("sent");
    try (RawMqtt late = RawMqtt.keeping(a, "w", MQTT_5)) {
      assertThat(isPresent(late)).isFalse();
    }
  }

  @Test
  void sessionsAndStoredMessagesOutlastARestart() throws Exception {
    try (SidecarFixture site = withStore();
        RawMqtt client = RawMqtt.keeping(site, "r", MQTT_5)) {
      site.node().addPeer("b", a.udp());
      client.subscribe(AT_LEAST_ONCE, "from/b/c/+");
      assertThat(folder.resolve("mqtt-sessions.json")).content().contains("from/b/c/+");
      client.publish("to/b/c/level", 1, "stored");
      assertThat(client.nextPubAck()).isEqualTo("1:00");
    }
    try (SidecarFixture site = withStore().knowing(b);
        RawMqtt client = RawMqtt.keeping(site, "r", MQTT_5);
        RawMqtt far = new RawMqtt(b)) {
      assertThat(isPresent(client)).isTrue();
      far.subscribe(AT_LEAST_ONCE, "#");
      assertThat(far.take()).isEqualTo("from/s/c/level stored again");
      far.publish("to/s/c/1", 1, "x");
      assertThat(client.take()).isEqualTo("from/b/c/1 x");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void afterARestartMessagesWaitForAPeerThatOnlyCallsIn(boolean ackWhenStored) throws Exception {
    try (SidecarFixture hub = withStore(ackWhenStored)) {
      b.knowing(hub).node().send("s", "hello", new byte[1]).get();
      b.node().removePeer("s");
    }
    try (SidecarFixture hub = withStore(ackWhenStored);
        RawMqtt publisher = RawMqtt.version311(hub);
        RawMqtt device = new RawMqtt(b)) {
      device.subscribe(AT_LEAST_ONCE, "#");
      publisher.send(RawMqtt.publication("to/b/c", 0, new byte[] {'0'}).qos(AT_MOST_ONCE).build());
      publisher.publish("to/b/c", 1, "1");
      if (ackWhenStored) {
        assertThat(publisher.nextPubAck()).isEqualTo("1:00");
      }
      publisher.ping();

      b.knowing(hub);

      assertThat(List.of(device.take(), device.take())).containsExactly("from/s/c 0", "from/s/c 1");
      if (!ackWhenStored) {
        assertThat(publisher.nextPubAck()).isEqualTo("1:00");
      }
    }
  }

  private static byte[] sample(String name) throws IOException {
    try (InputStream in = MqttSessionsTest.class.getResourceAsStream("/" + name)) {
      return in.readAllBytes();
    }
  }

  /** A sidecar wrote the sample, which is never written again. */
  @Test
  void theSessionsOfFormatOneOpenForGood() throws Exception {
    Files.write(folder.resolve("mqtt-sessions.json"), sample("mqtt-sessions-1.json"));
    try (SidecarFixture site = withStore();
        RawMqtt old = RawMqtt.keeping(site, "r", MQTT_3_1_1);
        RawMqtt shared = RawMqtt.keeping(site, "v5", MQTT_5);
        RawMqtt far = new RawMqtt(a.knowing(site))) {
      assertThat(List.of(isPresent(old), isPresent(shared))).containsOnly(true);
      far.publish("to/s/c/1", 1, "x");
      far.send(RawMqtt.publication("to/s/state", 2, new byte[] {'y'}).retained(true).build());
      assertThat(old.take()).isEqualTo("from/a/c/1 x");
      assertThat(shared.take()).isEqualTo("from/a/state y retained");
    }
  }

  @Test
  void aDamagedFileIsSetAside() throws Exception {
    byte[] cut = Arrays.copyOf(sample("mqtt-sessions-1.json"), 40);
    Files.write(folder.resolve("mqtt-sessions.json"), cut);
    try (SidecarFixture site = withStore();
        RawMqtt client = RawMqtt.keeping(site, "r", MQTT_3_1_1)) {
      assertThat(isPresent(client)).isFalse();
    }
    assertThat(folder.resolve("mqtt-sessions.json.unreadable")).hasBinaryContent(cut);
  }
}
