package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayDeque;
import org.junit.jupiter.api.Test;

class DeliveryRateSamplerTest {
  private static final int WIRE_BYTES = 1000;
  private static final int RTT_MS = 20;

  private final DeliveryRateSampler sampler = new DeliveryRateSampler();
  private final Round round = new Round(0, 1, BbrStateMachine.Phase.STARTUP);
  private final ArrayDeque<SentPacket> inFlight = new ArrayDeque<>();

  @Test
  void aSteadyFlowGivesItsRate() {
    assertThat(highestBytesPerMs(1)).isCloseTo(WIRE_BYTES, withinPercentage(1));
  }

  @Test
  void acksThatComeInBatchesDoNotRaiseTheRate() {
    assertThat(highestBytesPerMs(8)).isCloseTo(WIRE_BYTES, withinPercentage(1));
  }

  @Test
  void anAckOfNoDataGivesNoSample() {
    highestBytesPerMs(1);
    assertThat(sampler.takeSample(RTT_MS * MILLISECOND)).isZero();
  }

  /** Sends a packet each millisecond, and lets the acks through every so many milliseconds. */
  private double highestBytesPerMs(int ackEveryMs) {
    double highest = 0;
    for (int ms = 0; ms < 200; ms++) {
      long nowNs = ms * MILLISECOND;
      while (ms % ackEveryMs == 0
          && !inFlight.isEmpty()
          && inFlight.element().sentNs <= nowNs - RTT_MS * MILLISECOND) {
        SentPacket acked = inFlight.remove();
        sampler.onAcked(nowNs, acked, acked.mark);
      }
      highest = Math.max(highest, sampler.takeSample(RTT_MS * MILLISECOND));
      SentPacket sent = new SentPacket(ms, nowNs);
      sent.bytes = WIRE_BYTES - LinkEstimates.IP_HEADER_BYTES;
      sent.mark = sampler.mark(nowNs, (long) inFlight.size() * WIRE_BYTES, round);
      inFlight.add(sent);
    }
    return highest * MILLISECOND;
  }
}
