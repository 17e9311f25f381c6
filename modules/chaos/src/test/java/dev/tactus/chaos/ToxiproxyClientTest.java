package dev.tactus.chaos;

import static eu.rekawek.toxiproxy.model.ToxicDirection.DOWNSTREAM;
import static eu.rekawek.toxiproxy.model.ToxicDirection.UPSTREAM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import eu.rekawek.toxiproxy.Proxy;
import eu.rekawek.toxiproxy.ToxiproxyClient;
import eu.rekawek.toxiproxy.model.Toxic;
import eu.rekawek.toxiproxy.model.toxic.Bandwidth;
import eu.rekawek.toxiproxy.model.toxic.Latency;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import org.junit.jupiter.api.Test;

class ToxiproxyClientTest {
  @Test
  void theUnmodifiedClientDrivesProxiesAndToxics() throws IOException {
    try (ApiFixture api = new ApiFixture(ChaosServer.builder());
        LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket moved = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket()) {
      ToxiproxyClient toxiproxy = new ToxiproxyClient("127.0.0.1", api.port());
      assertThat(toxiproxy.version()).contains("2.12.0");
      Proxy proxy = toxiproxy.createProxy("dns", "127.0.0.1:0", server.address());
      assertThat(toxiproxy.getProxies()).extracting(Proxy::getName).containsExactly("dns");

      Latency latency = proxy.toxics().latency("slow", UPSTREAM, 30).setJitter(5);
      latency.setToxicity(0.5f);
      proxy.toxics().bandwidth("thin", DOWNSTREAM, 100).setRate(200);
      proxy.toxics().timeout("stop", DOWNSTREAM, 0).remove();
      proxy.toxics().limitData("cap", DOWNSTREAM, 1_000);
      assertThat(proxy.toxics().getAll())
          .extracting(Toxic::getName)
          .containsExactly("slow", "thin", "cap");
      Latency read = (Latency) proxy.toxics().get("slow");
      assertThat(new Object[] {read.getLatency(), read.getJitter(), read.getToxicity()})
          .containsExactly(30L, 5L, 0.5f);
      assertThat(((Bandwidth) proxy.toxics().get("thin")).getRate()).isEqualTo(200);
      assertThatIOException()
          .isThrownBy(() -> proxy.toxics().slowClose("tcp", UPSTREAM, 1))
          .withMessageContainingAll("400", "only for TCP");

      proxy.setUpstream(moved.address());
      proxy.disable();
      assertThat(toxiproxy.getProxy("dns").isEnabled()).isFalse();
      toxiproxy.reset();
      assertThat(proxy.toxics().getAll()).isEmpty();
      client.send(LoopbackSocket.at(proxy.getListen()), "hello");
      assertThat(moved.receiveText()).isEqualTo("hello");

      proxy.delete();
      assertThat(toxiproxy.getProxyOrNull("dns")).isNull();
    }
  }

  @Test
  void itSetsEachOfItsToxicsOnTcp() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ApiFixture api = new ApiFixture(ChaosServer.builder().protocol(ChaosServer.Protocol.TCP));
        ServerSocket server = new ServerSocket(0, 1, loopback)) {
      Proxy proxy =
          new ToxiproxyClient("127.0.0.1", api.port())
              .createProxy("mysql", "localhost:0", "localhost:" + server.getLocalPort());
      proxy.toxics().latency("slow", DOWNSTREAM, 100).setJitter(15);
      proxy.toxics().bandwidth("thin", DOWNSTREAM, 100).setRate(200);
      proxy.toxics().slicer("cut", DOWNSTREAM, 2, 10).setSizeVariation(1).setDelay(20);
      proxy.toxics().limitData("cap", DOWNSTREAM, 1).setBytes(4);
      proxy.toxics().slowClose("late", DOWNSTREAM, 1).setDelay(2);
      proxy.toxics().resetPeer("reset", UPSTREAM, 0).setTimeout(5);
      proxy.toxics().timeout("stop", UPSTREAM, 1).setTimeout(0);
      assertThat(proxy.toxics().getAll()).hasSize(7);

      long startNs = System.nanoTime();
      try (Socket client = new Socket(loopback, LoopbackSocket.at(proxy.getListen()).getPort());
          Socket accepted = server.accept()) {
        client.setSoTimeout(20_000);
        accepted.getOutputStream().write(new byte[] {1, 2, 3, 4, 5});
        assertThat(client.getInputStream().readAllBytes()).containsExactly(1, 2, 3, 4);
      }
      assertThat(System.nanoTime() - startNs).isGreaterThan(85_000_000);
    }
  }
}
