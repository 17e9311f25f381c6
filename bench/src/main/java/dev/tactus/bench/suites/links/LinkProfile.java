package dev.tactus.bench.suites.links;

import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.SendSchedule;
import dev.tactus.bench.network.LinkShape;
import dev.tactus.model.Prices;
import java.util.List;
import org.HdrHistogram.Histogram;

/** A link, and the load that it carries: so many messages a second, of a size, at some prices. */
record LinkProfile(String name, LinkShape shape, double perSecond, int size, Prices prices) {
  static final List<LinkProfile> ALL =
      List.of(
          new LinkProfile("camera", new LinkShape(10e6, 50, 0.05, 0.2), 30, 8000, Prices.REALTIME),
          new LinkProfile(
              "frames", new LinkShape(20e6, 50, 0.05, 0.05), 30, 20_000, Prices.REALTIME),
          new LinkProfile("vehicle", new LinkShape(1e6, 50, 0.05, 0.05), 100, 200, Prices.REALTIME),
          new LinkProfile("weak-cell", new LinkShape(256e3, 40, 0.02, 4), 50, 200, Prices.BALANCED),
          new LinkProfile(
              "satellite", new LinkShape(512e3, 300, 0.02, 1), 20, 1000, Prices.BALANCED),
          new LinkProfile(
              "narrow-satellite", new LinkShape(64e3, 300, 0.05, 8), 20, 100, Prices.BALANCED),
          new LinkProfile("radio", new LinkShape(9600, 500, 0.1, 3), 1, 64, Prices.BALANCED));

  private static final int PACKET_PAYLOAD = 1400;
  private static final int PACKET_HEADERS = 60;

  /** Returns the name of one of its figures, such as {@code radio/mean}. */
  String caseOf(String figure) {
    return name + "/" + figure;
  }

  /** Returns the waits of messages {@code first} up to {@code end}, were none lost or repeated. */
  LatencyStats lossless(SendSchedule schedule, int first, int end) {
    int packets = (size + PACKET_PAYLOAD - 1) / PACKET_PAYLOAD;
    double bits = (double) (size + PACKET_HEADERS * packets) * Byte.SIZE;
    long sendingNs = BenchTime.ns(bits / shape.bitsPerSecond());
    long delayNs = BenchTime.ns(shape.delayMs() / 1000);
    Histogram waits = LatencyStats.histogram();
    long idleNs = Long.MIN_VALUE;
    for (int sequence = 0; sequence < end; sequence++) {
      long dueNs = schedule.dueNs(sequence);
      idleNs = Math.max(idleNs, dueNs) + sendingNs;
      if (sequence >= first) {
        waits.recordValue(idleNs + delayNs - dueNs);
      }
    }
    return LatencyStats.of(waits, 0);
  }
}
