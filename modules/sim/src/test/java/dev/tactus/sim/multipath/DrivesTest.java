package dev.tactus.sim.multipath;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.CostMeter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two carriers that were measured at once from one car, at 20 messages a second. */
class DrivesTest {
  private static final long WHOLE = Long.MAX_VALUE;

  /** The last number is the p99 of the first to arrive of both, in milliseconds. */
  @ParameterizedTest
  @CsvSource({"pair1-att, pair1-verizon, 41", "pair2-tmobile, pair2-verizon, 41"})
  void atRealtimePricesTheTailIsNearThatOfTheFirstToArrive(String one, String other, int p99Ms)
      throws IOException {
    assertThat(drive(Prices.REALTIME, null, 300, one, other).waitMs(0.99)).isLessThan(2 * p99Ms);
  }

  /** Its short form is {@link #atRealtimePricesTheTailIsNearThatOfTheFirstToArrive}. */
  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"pair1-att, pair1-verizon, 43", "pair2-tmobile, pair2-verizon, 49"})
  void soItIsOverWholeDrives(String one, String other, int p99Ms) throws IOException {
    assertThat(drive(Prices.REALTIME, null, WHOLE, one, other).waitMs(0.99)).isLessThan(2 * p99Ms);
  }

  /** Its short form is {@link PathChoiceTest}. */
  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"pair1-att, pair1-verizon", "pair2-tmobile, pair2-verizon"})
  void atBalancedPricesChoosingCostsLessThanEitherCarrierOrAlwaysBoth(String one, String other)
      throws IOException {
    assertThat(cost(null, one, other))
        .isLessThan(cost(ChannelPolicy.Fixed.EVERY_PATH, one, other))
        .isLessThan(cost(null, one))
        .isLessThan(cost(null, other));
  }

  private static double cost(ChannelPolicy.Fixed fixed, String... carriers) throws IOException {
    return drive(Prices.BALANCED, fixed, WHOLE, carriers).costPerMessage(Prices.BALANCED);
  }

  private static CostMeter.Reading drive(
      Prices prices, ChannelPolicy.Fixed fixed, long seconds, String... carriers)
      throws IOException {
    Device device = new Device(prices);
    device.host.policy("c", new ChannelPolicy(prices, StrategyKind.AUTO, true, fixed));
    long durationNs = 0;
    for (String carrier : carriers) {
      Path file = Path.of(System.getProperty("tactus.data"), "drives", carrier + ".csv");
      assumeTrue(Files.exists(file), "the trace is not at " + file);
      Trace trace = Trace.read(file);
      durationNs = Math.min(seconds, trace.duration().toSeconds()) * SECOND;
      device.link(LinkTerms.named(carrier), Faults.NONE.withTrace(trace));
    }
    device.start().flow.poisson(20);
    CostMeter.Reading reading = device.world.measure(device.host, device.hub, durationNs);
    System.out.printf(
        "%s%s: mean %.2f ms, p99 %.0f ms, %.2f datagrams, cost %.2f%n",
        List.of(carriers),
        fixed == null ? "" : " always",
        reading.meanWaitMs(),
        reading.waitMs(0.99),
        reading.datagrams() / (double) reading.messages(),
        reading.costPerMessage(prices));
    return reading;
  }
}
