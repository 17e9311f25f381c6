package dev.tactus.bench.links;

import dev.tactus.bench.link.Shape;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Schedule;
import dev.tactus.bench.load.Waits;
import dev.tactus.model.Prices;
import java.util.List;
import org.HdrHistogram.Histogram;

/** A link, and the load that it carries: so many messages a second, of a size, at some prices. */
record NamedLink(String name, Shape shape, double perSecond, int size, Prices prices) {
  static final List<NamedLink> ALL =
      List.of(
          new NamedLink("camera", new Shape(10e6, 50, 0.05, 0.2), 30, 8000, Prices.REALTIME),
          new NamedLink("frames", new Shape(20e6, 50, 0.05, 0.05), 30, 20_000, Prices.REALTIME),
          new NamedLink("vehicle", new Shape(1e6, 50, 0.05, 0.05), 100, 200, Prices.REALTIME),
          new NamedLink("weak-cell", new Shape(256e3, 40, 0.02, 4), 50, 200, Prices.BALANCED),
          new NamedLink("satellite", new Shape(512e3, 300, 0.02, 1), 20, 1000, Prices.BALANCED),
          new NamedLink(
              "narrow-satellite", new Shape(64e3, 300, 0.05, 8), 20, 100, Prices.BALANCED),
          new NamedLink("radio", new Shape(9600, 500, 0.1, 3), 1, 64, Prices.BALANCED));

  private static final int PACKET_PAYLOAD = 1400;
  private static final int PACKET_HEADERS = 60;

  /** Returns the name of one of its figures, such as {@code radio/mean}. */
  String caseOf(String figure) {
    return name + "/" + figure;
  }

  /** Returns the waits of messages {@code first} up to {@code end}, were none lost or repeated. */
  Waits lossless(Schedule schedule, int first, int end) {
    int packets = (size + PACKET_PAYLOAD - 1) / PACKET_PAYLOAD;
    double bits = (double) (size + PACKET_HEADERS * packets) * Byte.SIZE;
    long sendingNs = Clock.ns(bits / shape.bitsPerSecond());
    long delayNs = Clock.ns(shape.delayMs() / 1000);
    Histogram waits = Waits.histogram();
    long idleNs = Long.MIN_VALUE;
    for (int sequence = 0; sequence < end; sequence++) {
      long dueNs = schedule.dueNs(sequence);
      idleNs = Math.max(idleNs, dueNs) + sendingNs;
      if (sequence >= first) {
        waits.recordValue(idleNs + delayNs - dueNs);
      }
    }
    return Waits.of(waits, 0);
  }
}
