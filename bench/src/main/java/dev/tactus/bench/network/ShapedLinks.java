package dev.tactus.bench.network;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Two hosts with a separate link in each lane. A lane carries nothing until it has a shape. */
public final class ShapedLinks implements BenchNetwork, AutoCloseable {
  /** As in {@code shaper.c}. */
  private static final int LANES = 96;

  /** What was offered to a lane, toward the receiver and back. */
  public record Offered(IpTraffic out, IpTraffic back) {
    public Offered minus(Offered earlier) {
      return new Offered(out.minus(earlier.out), back.minus(earlier.back));
    }
  }

  private final NamespaceTopology namespaces;

  /**
   * Builds the links.
   *
   * @param sources the folder with the script and the shaper's source
   * @param scratch a private folder
   */
  public ShapedLinks(Path sources, Path scratch) throws IOException {
    namespaces = new NamespaceTopology(sources, scratch, LANES, "shaper");
  }

  @Override
  public List<String> commandPrefix(Side side) {
    return namespaces.commandPrefix(side);
  }

  @Override
  public String host(Side side, int lane) {
    return namespaces.host(side, lane);
  }

  /** Delivers what a lane holds, and gives it a new shape. The seed picks the lost packets. */
  public void shape(int lane, LinkShape shape, long seed) throws IOException {
    namespaces.command(
        "shape %s %s %s %s %s %s"
            .formatted(
                lane,
                shape.bitsPerSecond(),
                shape.queueBytes(),
                shape.loss(),
                Math.round(shape.delayMs() * 1e6),
                seed));
  }

  /** Returns a lane's traffic so far, with what its queues and its loss have dropped. */
  public Offered offered(int lane) throws IOException {
    long[] counts =
        Arrays.stream(namespaces.command("count " + lane).split(" "))
            .mapToLong(Long::parseLong)
            .toArray();
    return new Offered(new IpTraffic(counts[0], counts[1]), new IpTraffic(counts[2], counts[3]));
  }

  @Override
  public void close() throws IOException {
    namespaces.close();
  }
}
