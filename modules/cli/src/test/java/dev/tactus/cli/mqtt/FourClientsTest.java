package dev.tactus.cli.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.awaitility.Awaitility.await;

import dev.tactus.cli.DaemonProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * MQTT.js, Paho, HiveMQ's client and a Mosquitto bridge publish side by side, through 10% loss, an
 * outage and restarts of both sidecars. Each reconnects in its own way. All that they publish must
 * arrive in order, and a repeat must be marked unless the client resent it without DUP.
 *
 * <p>CI runs the sidecar's {@code MqttResendTest} and {@code MqttSessionsTest} instead.
 */
@Tag("slow")
class FourClientsTest {
  private static final long SEED = Long.getLong("tactus.seed", 6);
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final int PUBLISH_INTERVAL_MS = 25;

  private final List<ClientFlow> flows = new ArrayList<>();
  private final List<AutoCloseable> started = new ArrayList<>();
  private final ScheduledExecutorService pacer = Executors.newSingleThreadScheduledExecutor();
  private RestartableSidecar a;
  private RestartableSidecar b;
  @TempDir Path folder;

  @BeforeEach
  void findClients() throws Exception {
    System.out.println("seed " + SEED);
    DaemonProcess.require("mosquitto");
    MqttJsFlow.install();
  }

  @AfterEach
  void stop() throws Exception {
    pacer.shutdownNow();
    Collections.reverse(started);
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"confirmed", "stored"})
  @Timeout(900)
  void anOutageOf30SecondsAndEachKindOfRestartOfEach(String ack) throws Exception {
    start(ack);
    cutLinkFor(Duration.ofSeconds(30));
    awaitFlowing();
    for (String signal : List.of("TERM", "KILL")) {
      for (RestartableSidecar sidecar : List.of(a, b)) {
        sidecar.stop(signal);
        sidecar.start();
        sidecar.awaitReady();
        awaitFlowing();
      }
    }
    finish();
  }

  private void start(String ack) throws Exception {
    b = closing(new RestartableSidecar(folder.resolve("b"), "name: b", SEED));
    String settings = "name: a\nmqtt-ack: %s\npeers: {b: '%s'}".formatted(ack, b.udp());
    a = closing(new RestartableSidecar(folder.resolve("a"), settings, SEED + 1));
    flows.add(closing(new MqttJsFlow(a.mqtt(), b.mqtt())));
    flows.add(closing(new PahoFlow(a.mqtt(), b.mqtt())));
    flows.add(closing(new HiveMqFlow(a.mqtt(), b.mqtt(), "hivemq")));
    flows.add(closing(BridgeFlow.start(a.mqtt(), b.mqtt(), folder)));
    for (ClientFlow flow : flows) {
      pacer.scheduleWithFixedDelay(
          () -> assertThatNoException().isThrownBy(flow::publishNext),
          0,
          PUBLISH_INTERVAL_MS,
          TimeUnit.MILLISECONDS);
    }
    awaitFlowing();
  }

  private <T extends AutoCloseable> T closing(T resource) {
    started.add(resource);
    return resource;
  }

  private void cutLinkFor(Duration outage) throws Exception {
    a.setLoss(100);
    b.setLoss(100);
    await().pollDelay(outage).atMost(PATIENCE).until(() -> true);
    a.setLoss(10);
    b.setLoss(10);
  }

  /** Waits until each client has passed a message that it has not published yet. */
  private void awaitFlowing() {
    List<Integer> next = flows.stream().map(flow -> flow.published() + 10).toList();
    for (ClientFlow flow : flows) {
      int number = next.get(flows.indexOf(flow));
      await()
          .atMost(PATIENCE)
          .untilAsserted(() -> assertThat(flow.hasReceived(number)).as("%s", flow).isTrue());
    }
  }

  private void finish() throws Exception {
    pacer.shutdown();
    assertThat(pacer.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(flows).allMatch(ClientFlow::isDone));
    for (ClientFlow flow : flows) {
      flow.check();
    }
  }
}
