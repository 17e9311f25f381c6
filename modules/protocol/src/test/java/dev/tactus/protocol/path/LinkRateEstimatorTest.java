package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinkRateEstimatorTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);
  private static final int BYTES = 250;
  private static final long BASE_NS = 80 * MILLISECOND;

  private final LinkRateEstimator rate = new LinkRateEstimator();
  private final SplittableRandom random = new SplittableRandom(SEED);
  private long nowNs;
  private long freeAtNs;
  private long number;

  @BeforeEach
  void printSeed() {
    System.out.println("seed " + SEED);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5, 0.9})
  void findsTheSpeedFromPacketsOfOneSizeAtAnyLoad(double load) {
    send(400, 30_000, 30_000 * BYTES / load, 0.3);

    assertThat(rate.nsPerByte()).isCloseTo(30_000, withinPercentage(5));
  }

  @Test
  void takesNoJitterForASpeed() {
    for (int look = 0; look < 50; look++) {
      send(100, 0, 20 * MILLISECOND, 40);

      assertThat(rate.nsPerByte()).isZero();
    }
  }

  @Test
  void followsALinkThatSlowsAndOneThatLosesItsLimit() {
    send(300, 5_000, 20 * MILLISECOND, 0);
    send(300, 50_000, 20 * MILLISECOND, 0);
    assertThat(rate.nsPerByte()).isCloseTo(50_000, withinPercentage(2));

    send(300, 0, 20 * MILLISECOND, 0);
    assertThat(rate.nsPerByte()).isZero();
  }

  /** Sends packets at random moments through a queue, and acks each. */
  private void send(int packets, double nsPerByte, double meanGapNs, double jitterMs) {
    for (int i = 0; i < packets; i++) {
      nowNs += (long) (meanGapNs * random.nextExponential());
      SentPacket packet = new SentPacket(number++, nowNs);
      packet.bytes = BYTES - LinkEstimates.IP_HEADER_BYTES;
      rate.onSent(packet, 100 * BYTES);
      freeAtNs = Math.max(freeAtNs, nowNs) + (long) (nsPerByte * BYTES);
      long jitterNs = (long) (jitterMs * MILLISECOND * random.nextDouble());
      packet.state = SentPacket.State.ACKED;
      rate.onCovered(packet, 0);
      rate.onRttSample(nowNs, packet, freeAtNs - nowNs + BASE_NS + jitterNs, 0);
    }
  }
}
