package dev.tactus.chaos.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.chaos.proxy.SocketAddresses;
import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.faults.Faults;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A scenario would pass on a network that did nothing, so this counts what the faults let by. */
@Timeout(180)
class NamespaceNetworkTest {
  /**
   * Sends "COUNT SIZE" to its peer, and answers "ask" with its count of data and its largest mark.
   */
  static final class PeerMain {
    public static void main(String[] args) throws IOException {
      DatagramSocket socket = new DatagramSocket(SocketAddresses.resolve("bind", args[0]));
      socket.setReceiveBufferSize(4 << 20);
      InetSocketAddress peer = SocketAddresses.resolve("peer", args[1]);
      AtomicInteger data = new AtomicInteger();
      AtomicInteger marks = new AtomicInteger();
      Thread counter = new Thread(() -> count(socket, data, marks));
      counter.setDaemon(true);
      counter.start();
      var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        String[] words = line.split(" ");
        for (int i = 0; !line.equals("ask") && i < Integer.parseInt(words[0]); i++) {
          int size = Integer.parseInt(words[1]);
          socket.send(new DatagramPacket(new byte[size], size, peer));
        }
        System.out.println(data + " " + marks);
      }
    }

    private static void count(DatagramSocket socket, AtomicInteger data, AtomicInteger marks) {
      DatagramPacket packet = new DatagramPacket(new byte[2_000], 2_000);
      try {
        while (true) {
          socket.receive(packet);
          if (packet.getLength() < 100) {
            marks.accumulateAndGet(packet.getLength(), Math::max);
          } else {
            data.incrementAndGet();
          }
        }
      } catch (IOException failure) {
        throw new IllegalStateException(failure);
      }
    }
  }

  private record PeerProcess(Process process) implements AutoCloseable {
    static PeerProcess start(ScenarioNetwork network, DirectedLink link) throws IOException {
      return start(network, link.from(), link);
    }

    static PeerProcess start(ScenarioNetwork network, int node, DirectedLink link)
        throws IOException {
      List<String> command =
          new ArrayList<>(ChildProcesses.java(network.launcher(node), PeerMain.class));
      command.addAll(List.of(network.host(link.from()) + ":7400", network.address(link)));
      return new PeerProcess(new ProcessBuilder(command).start());
    }

    int[] tell(String line) throws IOException {
      process.outputWriter().append(line).append('\n').flush();
      String[] counts = process.inputReader().readLine().split(" ");
      return new int[] {Integer.parseInt(counts[0]), Integer.parseInt(counts[1])};
    }

    @Override
    public void close() {
      ChildProcesses.kill(process);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "duplicate=1%"})
  void cutOfOneLinkOfANodeLeavesItsOther(String planned) throws Exception {
    NamespaceSupport.assumeAvailable();
    NodeInterfaces interfaces = new NodeInterfaces(List.of(2, 0));
    DirectedLink ofFirst = new DirectedLink(0, 2);
    DirectedLink ofSecond = new DirectedLink(1, 2);
    try (ScenarioNetwork network =
            NamespaceNetwork.open(interfaces, List.of(Faults.parse(planned)));
        PeerProcess first = PeerProcess.start(network, 0, ofFirst);
        PeerProcess second = PeerProcess.start(network, 0, ofSecond);
        PeerProcess b = PeerProcess.start(network, 1, ofSecond.reversed())) {
      second.tell("1 0");
      arrivals(b, second, "0 0");

      network.change(Map.of(ofSecond, Faults.parse("loss=100%")));
      second.tell("20 100");
      assertThat(arrivals(first, b, "7 100")).isEqualTo(7);
      assertThat(arrivals(b, second, "9 100")).isEqualTo(9);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "duplicate=1%"})
  void kernelPlaysEachFaultInOneDirectionWithOrWithoutTheProxy(String planned) throws Exception {
    NamespaceSupport.assumeAvailable();
    DirectedLink link = new DirectedLink(0, 1);
    try (ScenarioNetwork network =
            NamespaceNetwork.open(
                new NodeInterfaces(List.of(0, 0)), List.of(Faults.parse(planned)));
        PeerProcess a = PeerProcess.start(network, link);
        PeerProcess b = PeerProcess.start(network, link.reversed())) {
      // The proxy learns where each is from its first datagram.
      a.tell("1 0");
      arrivals(b, a, "0 0");

      network.change(Map.of(link, Faults.parse("loss=100%")));
      a.tell("20 100");
      assertThat(arrivals(b, a, "20 100")).isEqualTo(20);
      assertThat(b.tell("ask")[0]).isZero();

      // The kernel's random numbers cannot be seeded: these bounds are seven standard deviations
      // wide.
      network.change(Map.of(link, Faults.parse("loss=30%")));
      assertThat(arrivals(a, b, "1000 100")).isBetween(600, 800);

      network.change(Map.of(link, Faults.parse("mtu=1250")));
      assertThat(arrivals(a, b, "10 1250")).isEqualTo(10);
      assertThat(arrivals(a, b, "10 1251")).isZero();

      // The queue holds 4,500 bytes of payload, so these fit only if their headers do not count.
      network.change(Map.of(link, Faults.parse("rate=16kbit")));
      assertThat(arrivals(a, b, "45 100")).isEqualTo(45);

      network.change(Map.of(link, Faults.parse("rate=128kbit")));
      assertThat(arrivals(a, b, "500 1000")).isBetween(4, 250);
    }
  }

  /** Sends, and then marks the end until a mark arrives, which nothing before it can follow. */
  private static int arrivals(PeerProcess from, PeerProcess to, String load) throws IOException {
    int[] before = to.tell("ask");
    from.tell(load);
    Callable<int[]> marked =
        () -> {
          from.tell("1 " + (before[1] + 1));
          return to.tell("ask");
        };
    return await()
            .pollInSameThread()
            .pollInterval(Duration.ofMillis(20))
            .atMost(Duration.ofMinutes(1))
            .until(marked, now -> now[1] > before[1])[0]
        - before[0];
  }

  @Test
  void netemTakesPlainDelayAndTheProxyTheRest() {
    Faults delay = Faults.parse("delay=20ms,jitter=1500us,rate=8mbit,loss=5%,mtu=1300");
    assertThat(KernelRules.needsProxy(delay, true)).isFalse();
    assertThat(KernelRules.needsProxy(delay, false)).isTrue();
    assertThat(KernelRules.needsProxy(delay.withBurst(3), true)).isTrue();
    assertThat(KernelRules.shapingCommands(2, delay, true))
        .contains("htb rate 8000000bit", "netem limit 70 delay 20000us 1500us");
    assertThat(KernelRules.forProxy(delay)).hasToString("delay=20ms,jitter=1.5ms");
    assertThat(KernelRules.dropRules("", delay.withBurst(3))).doesNotContain("numgen");
  }
}
