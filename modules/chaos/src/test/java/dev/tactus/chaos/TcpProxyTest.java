package dev.tactus.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Connections through a proxy. {@code StreamStageTest} has the toxics' timing. */
@Timeout(60)
class TcpProxyTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);
  private static final int MAX_HELD_BYTES = 1 << 20;

  private final List<Socket> sockets = new ArrayList<>();
  private ApiFixture api;
  private ServerSocket listener;
  private InetSocketAddress proxy;
  private Socket client;
  private Socket server;

  @BeforeEach
  void connect() throws Exception {
    ChaosServer.Builder builder = ChaosServer.builder().protocol(ChaosServer.Protocol.TCP);
    api = new ApiFixture(builder.maxClients(2).maxHeldBytes(MAX_HELD_BYTES).seed(SEED));
    listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    proxy = api.proxy("127.0.0.1:" + listener.getLocalPort());
    client = dial();
    server = keep(listener.accept());
    api.awaitMetric("clients", 1);
  }

  @AfterEach
  void close() throws IOException {
    api.close();
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private Socket dial() throws IOException {
    return keep(new Socket(proxy.getAddress(), proxy.getPort()));
  }

  private Socket keep(Socket socket) throws IOException {
    socket.setSoTimeout(20_000);
    sockets.add(socket);
    return socket;
  }

  private static void write(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }

  private static String readToEnd(Socket socket) throws IOException {
    return new String(socket.getInputStream().readAllBytes(), UTF_8);
  }

  private static <T> Future<T> inBackground(Callable<T> task) {
    FutureTask<T> future = new FutureTask<>(task);
    new Thread(future).start();
    return future;
  }

  private byte[] startUpload(int length) {
    System.out.println("seed " + SEED);
    byte[] bytes = new byte[length];
    new Random(SEED).nextBytes(bytes);
    inBackground(
        () -> {
          client.getOutputStream().write(bytes);
          client.shutdownOutput();
          return true;
        });
    return bytes;
  }

  @Test
  void aClientThatHasFinishedWritingStillGetsItsAnswer() throws Exception {
    write(client, "question");
    client.shutdownOutput();
    assertThat(readToEnd(server)).isEqualTo("question");
    write(server, "answer");
    server.close();
    assertThat(readToEnd(client)).isEqualTo("answer");
    api.awaitMetric("clients", 0);
    assertThat(api.metric("sent_bytes")).isEqualTo(8);
  }

  @Test
  void everyByteComesInOrderWhileToxicsComeAndGo() throws Exception {
    api.toxic("bandwidth", "'rate':1");
    byte[] sent = startUpload(16 << 20);
    Future<byte[]> received = inBackground(() -> server.getInputStream().readAllBytes());
    for (int round = 1; round <= 8; round++) {
      api.toxic("latency", "'latency':3,'jitter':3");
      api.toxic("slicer", "'average_size':3000,'size_variation':2999");
      api.ok("PATCH", "/proxies/p/toxics/bandwidth", "{'attributes':{'rate':20000}}");
      long bytes = round << 20;
      await().pollInterval(Duration.ofMillis(5)).until(() -> api.metric("sent_bytes") > bytes);
      api.ok("DELETE", "/proxies/p/toxics/latency", "");
      api.ok("PATCH", "/proxies/p/toxics/bandwidth", "{'attributes':{'rate':0}}");
      api.ok("DELETE", "/proxies/p/toxics/slicer", "");
    }
    api.ok("POST", "/reset", "");
    assertThat(Arrays.mismatch(received.get(), sent)).isEqualTo(-1);
  }

  @Test
  void aLongLatencyHoldsTheWriterBackAndLosesNothing() throws Exception {
    api.toxic("latency", "'latency':3600000");
    byte[] sent = startUpload(16 << 20);
    await().until(() -> api.metric("received_bytes") > MAX_HELD_BYTES / 8);
    await().during(Duration.ofMillis(200)).until(() -> api.metric("received_bytes") < 1 << 20);
    api.ok("POST", "/reset", "");
    assertThat(Arrays.mismatch(server.getInputStream().readAllBytes(), sent)).isEqualTo(-1);
  }

  @Test
  void limitClosesBothEnds() throws Exception {
    api.toxic("limit_data", "'bytes':4");
    write(client, "question");
    assertThat(readToEnd(server)).isEqualTo("ques");
    assertThat(readToEnd(client)).isEmpty();
    api.awaitMetric("clients", 0);
  }

  @Test
  void timeoutClosesASilentConnection() throws Exception {
    api.toxic("timeout", "'timeout':20");
    assertThat(readToEnd(client) + readToEnd(server)).isEmpty();
  }

  @Test
  void resetPeerResetsBothEnds() throws Exception {
    api.toxic("reset_peer", "");
    write(client, "question");
    assertThatThrownBy(() -> readToEnd(client)).hasMessageContaining("reset");
    assertThatThrownBy(() -> readToEnd(server)).hasMessageContaining("reset");
  }

  @Test
  void slowCloseKeepsTheServerWaiting() throws Exception {
    api.toxic("slow_close", "'delay':150");
    long startNs = System.nanoTime();
    client.close();
    assertThat(readToEnd(server)).isEmpty();
    assertThat(System.nanoTime() - startNs).isGreaterThan(Duration.ofMillis(150).toNanos());
  }

  @Test
  void aClientThatVanishesFreesItsServer() throws Exception {
    client.setSoLinger(true, 0);
    client.close();
    assertThat(readToEnd(server)).isEmpty();
    api.awaitMetric("clients", 0);
  }

  @Test
  void disablingClosesConnectionsAndThePortUntilItIsEnabled() throws Exception {
    api.ok("PATCH", "/proxies/p", "{'enabled':false}");
    assertThat(readToEnd(client) + readToEnd(server)).isEmpty();
    assertThatThrownBy(this::dial).isInstanceOf(ConnectException.class);
    api.ok("PATCH", "/proxies/p", "{'enabled':true}");
    write(dial(), "!");
    assertThat(keep(listener.accept()).getInputStream().read()).isEqualTo('!');
  }

  @Test
  void aServerThatIsDownClosesTheClient() throws Exception {
    listener.close();
    assertThat(readToEnd(dial())).isEmpty();
    api.awaitMetric("clients", 1);
  }

  @Test
  void oneClientTooManyIsRefusedAndTheOthersGoOn() throws Exception {
    dial();
    api.awaitMetric("clients", 2);
    assertThatThrownBy(() -> readToEnd(dial())).isInstanceOf(SocketException.class);
    write(client, "!");
    assertThat(server.getInputStream().read()).isEqualTo('!');
  }

  @Test
  void oneProxyCarriesBothAndEachToxicActsWhereItCan() throws Exception {
    try (LoopbackSocket udpServer = new LoopbackSocket(listener.getLocalPort());
        LoopbackSocket udpClient = new LoopbackSocket()) {
      String body = "{'protocol':'both','listen':'127.0.0.1:0'}";
      proxy = LoopbackSocket.at(api.ok("PATCH", "/proxies/p", body).get("listen").asText());
      api.toxic("mtu", "'bytes':5");
      api.toxic("slicer", "'average_size':1");
      udpClient.send(proxy, "too long");
      udpClient.send(proxy, "short");
      assertThat(udpServer.receiveText()).isEqualTo("short");
      try (Socket both = dial()) {
        write(both, "too long");
      }
      assertThat(readToEnd(keep(listener.accept()))).isEqualTo("too long");
    }
    assertThat(api.call("PATCH", "/proxies/p", "{'protocol':'tcp'}").body())
        .contains("remove the proxy's toxics");
  }

  @Test
  void whatMeansNothingOverTcpIsRefused() throws Exception {
    assertThat(api.call("POST", "/proxies/p/toxics", "{'type':'reorder'}").body())
        .contains("only for UDP");
    String queue = "{'type':'bandwidth','attributes':{'queue':5}}";
    assertThat(api.call("POST", "/proxies/p/toxics", queue).body()).contains("only [rate]");
  }
}
