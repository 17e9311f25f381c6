package dev.tactus.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToxicsTest {
  private static final long SEED = 5;
  private static final List<String> NUMBERS =
      IntStream.range(100, 300).mapToObj(Integer::toString).toList();

  @BeforeAll
  static void printSeed() {
    System.out.println("ToxicsTest seed " + SEED);
  }

  /** Sends the numbers through one toxic, and returns what arrives. */
  private static List<String> through(long seed, String type, String attributes) throws Exception {
    try (ApiFixture api = new ApiFixture(ChaosServer.builder().seed(seed));
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket()) {
      InetSocketAddress proxy = api.proxy(server.address());
      api.toxic(type, attributes);
      for (String number : NUMBERS) {
        client.send(proxy, number);
      }
      api.awaitMetric("received_datagrams", NUMBERS.size());
      // Whatever the toxic holds is due before this last datagram.
      api.ok("POST", "/reset", "");
      api.toxic("latency", "'latency':150");
      client.send(proxy, "end");
      List<String> arrived = new ArrayList<>();
      for (String text = server.receiveText(); !text.equals("end"); text = server.receiveText()) {
        arrived.add(text);
      }
      return arrived;
    }
  }

  @Test
  void lossIsRepeatableFromTheSeed() throws Exception {
    List<String> arrived = through(SEED, "loss", "'probability':0.3");
    assertThat(arrived).hasSizeBetween(120, 160).isSorted();
    assertThat(through(SEED, "loss", "'probability':0.3")).isEqualTo(arrived);
    assertThat(through(SEED + 1, "loss", "'probability':0.3")).isNotEqualTo(arrived);
  }

  @Test
  void eachTypeDoesWhatItsNameSays() throws Exception {
    assertThat(through(SEED, "duplicate", "'probability':1")).hasSize(400).isSorted();
    assertThat(through(SEED, "corrupt", "'probability':0.5")).hasSize(200).isNotEqualTo(NUMBERS);
    assertThat(through(SEED, "reorder", "'probability':0.5,'delay':100"))
        .isNotEqualTo(NUMBERS)
        .containsExactlyInAnyOrderElementsOf(NUMBERS);
    assertThat(through(SEED, "mtu", "'bytes':2")).isEmpty();
    assertThat(through(SEED, "mtu", "")).isEmpty();
    assertThat(through(SEED, "noop", "")).isEqualTo(NUMBERS);
    assertThat(through(SEED, "packet_loss", "'loss_rate':0.5"))
        .isSubsetOf(NUMBERS)
        .hasSizeBetween(NUMBERS.size() / 4, NUMBERS.size() * 3 / 4);
    assertThat(through(SEED, "timeout", "")).isEmpty();
    assertThat(through(SEED, "bandwidth", "'rate':0")).isEmpty();
    assertThat(through(SEED, "limit_data", "'bytes':10")).containsExactly("100", "101", "102");
  }

  @Test
  void traceReplaysItsFile(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("t.csv"), "time_s,rtt_ms\n0,lost\n3600,20\n");
    assertThat(through(SEED, "trace", "'file':'" + file + "'")).isEmpty();
  }

  @Test
  void bandwidthCountsKilobytes() throws Exception {
    try (ApiFixture api = new ApiFixture(ChaosServer.builder());
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket()) {
      InetSocketAddress proxy = api.proxy(server.address());
      api.toxic("bandwidth", "'rate':100");
      long startNs = System.nanoTime();
      for (int i = 0; i < 20; i++) {
        client.send(proxy, new byte[1_000]);
      }
      api.awaitMetric("sent_bytes", 20_000);
      assertThat(System.nanoTime() - startNs).isGreaterThan(Duration.ofMillis(200).toNanos());
    }
  }

  @Test
  void toxicityPicksClientsNotDatagrams() throws Exception {
    List<LoopbackSocket> clients = new ArrayList<>();
    try (ApiFixture api = new ApiFixture(ChaosServer.builder().seed(SEED));
        LoopbackSocket server = new LoopbackSocket()) {
      InetSocketAddress proxy = api.proxy(server.address());
      api.toxic("timeout", "");
      api.ok("PATCH", "/proxies/p/toxics/timeout", "{'toxicity':0.5}");
      for (int i = 0; i < 60; i++) {
        clients.add(new LoopbackSocket());
        clients.get(i).send(proxy, "" + i);
        clients.get(i).send(proxy, "" + i);
      }
      api.awaitMetric("received_datagrams", 120);
      api.awaitMetric("clients", 60);
      long passed = api.metric("sent_datagrams");
      assertThat(passed).isBetween(36L, 84L);
      for (int i = 0; i < passed; i += 2) {
        assertThat(server.receiveText()).isEqualTo(server.receiveText());
      }
    } finally {
      clients.forEach(LoopbackSocket::close);
    }
  }

  @Test
  void longestIdleClientMakesWayAndAllExpire() throws Exception {
    try (ApiFixture api =
            new ApiFixture(
                ChaosServer.builder().maxClients(1).idleTimeout(Duration.ofMillis(500)));
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket first = new LoopbackSocket();
        LoopbackSocket second = new LoopbackSocket()) {
      InetSocketAddress proxy = api.proxy(server.address());
      first.send(proxy, "1");
      second.send(proxy, "2");
      assertThat(List.of(server.receiveText(), server.receiveText())).containsExactly("1", "2");
      assertThat(api.metric("clients")).isLessThanOrEqualTo(1);
      api.awaitMetric("clients", 0);
    }
  }

  @Test
  void timeoutClosesTheClientsSocket() throws Exception {
    try (ApiFixture api = new ApiFixture(ChaosServer.builder());
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket()) {
      SocketAddress proxy = api.proxy(server.address());
      client.send(proxy, "1");
      server.receive();
      assertThat(api.metric("clients")).isEqualTo(1);
      api.toxic("timeout", "'timeout':1");
      api.awaitMetric("clients", 0);
    }
  }

  @Test
  void heldDatagramsAreBounded() throws Exception {
    try (ApiFixture api = new ApiFixture(ChaosServer.builder().maxHeldBytes(5_000));
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket()) {
      SocketAddress proxy = api.proxy(server.address());
      api.toxic("latency", "'latency':3600000");
      for (int i = 0; i < 10; i++) {
        client.send(proxy, new byte[1_000]);
      }
      api.awaitMetric("failed_datagrams", 6);
    }
  }

  @Test
  void anIdleTimeoutOfForeverDoesNotEndTheProxy() throws Exception {
    try (ApiFixture api =
            new ApiFixture(ChaosServer.builder().idleTimeout(ChronoUnit.FOREVER.getDuration()));
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket()) {
      InetSocketAddress proxy = api.proxy(server.address());
      // The datagram is held for longer than the time between two looks at the clients.
      api.toxic("latency", "'latency':250");
      client.send(proxy, "late");
      assertThat(server.receiveText()).isEqualTo("late");
    }
  }
}
