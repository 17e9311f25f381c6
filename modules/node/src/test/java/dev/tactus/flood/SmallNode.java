package dev.tactus.flood;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.ClusterKey;
import dev.tactus.Ledger;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** A keyed node on loopback, in a process of its own with a heap of 128 MiB. */
final class SmallNode implements AutoCloseable {
  static final String NAME = "small";
  static final String KEY = "5a".repeat(32);

  /** The one channel that it reads. */
  static final String CHANNEL = "served";

  private final Process process;
  private final BufferedReader output;
  private final InetSocketAddress address;

  SmallNode(int maxPeers) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                SmallNode.class.getName(),
                String.valueOf(maxPeers))
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    output = process.inputReader(UTF_8);
    address = new InetSocketAddress("127.0.0.1", figures().get("port").intValue());
  }

  InetSocketAddress address() {
    return address;
  }

  /** Returns its counts of dropped datagrams, and its port, peers and heapMib. */
  Map<String, Long> figures() throws IOException {
    process.getOutputStream().write('\n');
    process.getOutputStream().flush();
    String line = output.readLine();
    assertThat(line).as("the node's output, where any error is logged too").startsWith("{");
    Map<String, Long> figures = new HashMap<>();
    for (String pair : line.substring(1, line.length() - 1).split(", ")) {
      figures.put(pair.split("=")[0], Long.valueOf(pair.split("=")[1]));
    }
    return figures;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  /** Takes the limit on peers. Answers each line of input with a line of figures. */
  public static void main(String[] args) throws IOException {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    NodeBuilder builder = Node.builder(NAME).bind("127.0.0.1:0").key(ClusterKey.parse(KEY));
    try (Node node = builder.maxPeers(Integer.parseInt(args[0])).start()) {
      node.messages().on(CHANNEL).subscribe(message -> {});
      while (input.readLine() != null) {
        System.gc();
        long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
        Ledger ledger = node.ledger();
        Map<String, Long> figures = new TreeMap<>(ledger.datagramsDropped());
        figures.put("port", (long) node.address().getPort());
        figures.put("peers", (long) ledger.peers().size());
        figures.put("heapMib", heap >> 20);
        System.out.println(figures);
      }
    }
  }
}
