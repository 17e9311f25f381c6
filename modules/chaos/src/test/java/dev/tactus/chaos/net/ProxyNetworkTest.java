package dev.tactus.chaos.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxyNetworkTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @ParameterizedTest
  @CsvSource({",1472", "delay=1ms,1472", "mtu=9000,1472", "mtu=1300,1300"})
  void linkCarriesNoMoreThanEthernetDoes(String faults, int largest) throws IOException {
    DirectedLink link = new DirectedLink(0, 1);
    try (ProxyNetwork network = ProxyNetwork.onLoopback(new NodeInterfaces(List.of(0, 0)));
        DatagramSocket a = new DatagramSocket(0, LOOPBACK);
        DatagramSocket b = new DatagramSocket(0, LOOPBACK)) {
      b.setSoTimeout(20);
      network.change(faults == null ? Map.of() : Map.of(link, Faults.parse(faults)));
      DatagramPacket arrived = new DatagramPacket(new byte[2_000], 2_000);
      await()
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(1))
          .ignoreException(SocketTimeoutException.class)
          .untilAsserted(
              () -> {
                // The proxy learns where a peer is from its first datagram.
                send(b, network.port(link.reversed()), 1);
                for (int bytes : new int[] {largest - 1, largest + 1, largest}) {
                  send(a, network.port(link), bytes);
                }
                b.receive(arrived);
                assertThat(arrived.getLength()).isEqualTo(largest - 1);
              });
      b.setSoTimeout(30_000);
      b.receive(arrived);
      assertThat(arrived.getLength()).isEqualTo(largest);
    }
  }

  private static void send(DatagramSocket from, int port, int bytes) throws IOException {
    from.send(new DatagramPacket(new byte[bytes], bytes, LOOPBACK, port));
  }
}
