package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.AT_MOST_ONCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What becomes of the messages of a publisher that has left. */
class MqttLeftoversTest extends SidecarPair {
  /** More than the node has room for, and too few to stop the sidecar's reading. */
  private static final int COUNT = 40;

  @RegisterExtension final MqttLog log = new MqttLog();

  private SidecarFixture cramped(Duration clientTimeout) throws IOException {
    var settings = SidecarFixture.settings(clientTimeout, Duration.ZERO, 10);
    return SidecarFixture.start(Node.builder("s").maxPeerBytes(1 << 16), settings).knowing(b);
  }

  /** Returns how many the node has taken. */
  private static long overfillAndLeave(SidecarFixture site, MqttQoS qos) throws IOException {
    try (RawMqtt publisher = new RawMqtt(site)) {
      for (int i = 1; i <= COUNT; i++) {
        byte[] payload = (i + " ".repeat(2000)).getBytes(UTF_8);
        publisher.send(RawMqtt.publication("to/b/c", i, payload).qos(qos).build());
      }
      publisher.send(MqttMessage.DISCONNECT);
      assertThat(publisher.next()).isNull();
    }
    SidecarFixture.until(() -> unconfirmed(site) > 0);
    assertThat(unconfirmed(site)).isLessThan(COUNT);
    return unconfirmed(site);
  }

  private static long unconfirmed(SidecarFixture site) {
    return site.node().ledger("b").orElseThrow().messagesUnconfirmed();
  }

  private void assertOnlyTheseArrive(SidecarFixture site, long count) {
    for (int i = 1; i <= count; i++) {
      SidecarFixture.Reply taken = b.get("/v1/channels/c/next?wait=20s");
      assertThat(taken.text().strip()).isEqualTo("" + i);
      b.ack(taken);
    }
    site.node().send("b", "c", "last".getBytes(UTF_8));
    assertThat(b.get("/v1/channels/c/next?wait=20s").text().strip()).isEqualTo("last");
  }

  @Test
  void whatFoundNoRoomAtQos1IsLeftToTheClientToSendAgain() throws Exception {
    try (SidecarFixture site = cramped(SidecarFixture.PATIENCE)) {
      assertOnlyTheseArrive(site, overfillAndLeave(site, AT_LEAST_ONCE));
    }
  }

  @Test
  void whatFoundNoRoomAtQos0StillArrives() throws Exception {
    try (SidecarFixture site = cramped(SidecarFixture.PATIENCE)) {
      overfillAndLeave(site, AT_MOST_ONCE);
      assertOnlyTheseArrive(site, COUNT);
    }
  }

  @Test
  void whatFindsNoRoomWithinTheClientTimeoutIsDroppedAndLogged() throws Exception {
    try (SidecarFixture site = cramped(Duration.ofSeconds(1))) {
      long taken = overfillAndLeave(site, AT_MOST_ONCE);
      SidecarFixture.until(
          () -> log.toString().contains("Dropped " + (COUNT - taken) + " messages"));
      assertOnlyTheseArrive(site, taken);
    }
  }

  @Test
  void aWillThatCannotBeSentIsLogged() throws Exception {
    new RawMqtt(a, c -> c.willFlag(true).willTopic("to/nobody/w").willMessage(new byte[0])).close();
    SidecarFixture.until(() -> log.toString().contains("to 'to/nobody/w' failed"));
  }
}
