package dev.tactus.bench.network;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Two hosts with a 20 ms round trip. Each lane is a pair of addresses with its own loss and
 * counters; all lanes share the bottleneck, if there is one.
 */
public final class LossyLink implements BenchNetwork, AutoCloseable {
  public static final int LANES = 4;

  private static final int ONE_WAY_US = 10_000;
  private static final int QUEUE_MS = 40;
  private static final int MTU = 1500;
  private static final Pattern COUNTER =
      Pattern.compile("counter lane(\\d+) \\{\\s+packets (\\d+) bytes (\\d+)");

  private final NamespaceTopology namespaces;

  /**
   * Builds the link.
   *
   * @param sources the folder with the script and the relay's source
   * @param scratch a private folder
   */
  public LossyLink(Path sources, Path scratch) throws IOException {
    ExternalCommand.require("nft", "nftables");
    namespaces =
        new NamespaceTopology(sources, scratch, LANES, "relay", String.valueOf(ONE_WAY_US));
  }

  @Override
  public List<String> commandPrefix(Side side) {
    return namespaces.commandPrefix(side);
  }

  @Override
  public String host(Side side, int lane) {
    return namespaces.host(side, lane);
  }

  /** Sets the loss of the first lanes, in percent and each way. The others lose nothing. */
  public void setLoss(int... percent) throws IOException {
    for (Side side : Side.values()) {
      StringBuilder counters = new StringBuilder();
      StringBuilder rules = new StringBuilder();
      for (int lane = 0; lane < percent.length; lane++) {
        String match = "ip daddr " + host(side, lane);
        counters.append("counter lane" + lane + " { }\n");
        rules.append(match + " counter name lane" + lane + "\n");
        if (percent[lane] > 0) {
          rules.append(match + " numgen random mod 100 <= " + (percent[lane] - 1) + " drop\n");
        }
      }
      String ruleset =
          """
          table ip bench
          delete table ip bench
          table ip bench {
          %s chain arriving {
          type filter hook prerouting priority 0;
          %s }
          }
          """
              .formatted(counters, rules);
      ExternalCommand.run(nft(side, "-f", "-"), ruleset);
    }
  }

  /** Returns each lane's traffic in both directions, since the last call of {@link #setLoss}. */
  public List<IpTraffic> traffic() throws IOException {
    List<IpTraffic> lanes = new ArrayList<>(Collections.nCopies(LANES, new IpTraffic(0, 0)));
    for (Side side : Side.values()) {
      Matcher counter = COUNTER.matcher(ExternalCommand.run(nft(side, "list", "counters"), ""));
      while (counter.find()) {
        int lane = Integer.parseInt(counter.group(1));
        IpTraffic seen =
            new IpTraffic(Long.parseLong(counter.group(2)), Long.parseLong(counter.group(3)));
        lanes.set(lane, lanes.get(lane).plus(seen));
      }
    }
    return lanes;
  }

  /** Puts a bottleneck before the receiver, with a tail-drop queue of two round trips. */
  public void setBottleneck(int megabitsPerSecond) throws IOException {
    int bytesPerMs = megabitsPerSecond * 125;
    setQdisc(
        "tbf",
        "rate",
        megabitsPerSecond + "mbit",
        "burst",
        String.valueOf(Math.max(2 * MTU, bytesPerMs)),
        "limit",
        String.valueOf(bytesPerMs * QUEUE_MS));
  }

  /** Takes the bottleneck away. */
  public void removeBottleneck() throws IOException {
    setQdisc("pfifo", "limit", "20000");
  }

  NamespaceTopology namespaces() {
    return namespaces;
  }

  private void setQdisc(String... discipline) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of("tc", "-n", namespaces.router(), "qdisc", "replace", "dev", "wan", "root"));
    command.addAll(List.of(discipline));
    ExternalCommand.run(command, "");
  }

  private List<String> nft(Side side, String... arguments) {
    List<String> command = new ArrayList<>(commandPrefix(side));
    command.add("nft");
    command.addAll(List.of(arguments));
    return command;
  }

  /** Removes the namespaces, and waits until they are gone. */
  @Override
  public void close() throws IOException {
    namespaces.close();
  }
}
