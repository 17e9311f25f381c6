package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MtuDiscoveryTest {
  /** In bytes per nanosecond. At this rate every probe is cheap. */
  private static final double FAST = 1;

  private final MtuDiscovery mtu = new MtuDiscovery();
  private long nowNs;
  private long number;

  MtuDiscoveryTest() {
    mtu.startSession(9000);
  }

  @Test
  void aBlackHoleIsFoundAlthoughEachSessionEndsAfterAFewLosses() {
    for (int session = 0; session < 3; session++) {
      for (int i = 0; i < 3; i++) {
        nowNs += 2 * SECOND;
        send(1189, false, false);
        send(24, false, true);
      }
      number = 0;
      mtu.startSession(9000);
    }
    assertThat(mtu.size()).isEqualTo(MtuDiscovery.MIN_SIZE);
  }

  @Test
  void aBlackHoleIsFoundWhenDatagramsOfMixedSizesAreLostInSlowRounds() {
    for (int round = 0; round < 4; round++) {
      nowNs += 4 * SECOND;
      send(600, false, false);
      send(1100, false, false);
      send(24, false, true);
    }
    assertThat(mtu.size()).isEqualTo(MtuDiscovery.MIN_SIZE);
  }

  @Test
  void nothingIsProbedUntilMessagesFillADatagram() {
    assertThat(mtu.nextProbeSize(nowNs, FAST)).isZero();
    mtu.onFilled();
    assertThat(mtu.nextProbeSize(nowNs, FAST)).isEqualTo(1350);
  }

  @Test
  void itClimbsToTheLargestSizeThatThePathCarries() {
    probe(30, 1472);
    assertThat(mtu.size()).isEqualTo(1472);
  }

  @Test
  void itNeverExceedsWhatTheSocketAllows() {
    probe(30, 65_000);
    assertThat(mtu.size()).isEqualTo(9000);
  }

  @Test
  void fiveLostProbesMakeItBackOff() {
    probe(5, 1200);
    mtu.onFilled();
    assertThat(mtu.nextProbeSize(nowNs, FAST)).isZero();
    assertThat(mtu.nextProbeSize(nowNs + SECOND, FAST)).isEqualTo(1350);
  }

  @Test
  void aSlowLinkIsProbedOnlyAfterMuchData() {
    mtu.onFilled();
    assertThat(mtu.nextProbeSize(nowNs, 1e-6)).isZero();
    for (int i = 0; i < 100; i++) {
      mtu.onFilled();
    }
    assertThat(mtu.nextProbeSize(nowNs, 1e-6)).isEqualTo(1350);
  }

  @Test
  void itFallsBackWhenLargeDatagramsKeepVanishing() {
    probe(30, 1472);
    for (int i = 0; i < 8; i++) {
      nowNs += 10 * MILLISECOND;
      send(1472, false, false);
      send(1000, false, true);
    }
    assertThat(mtu.size()).isEqualTo(MtuDiscovery.BASE_SIZE);
  }

  @Test
  void oneBurstOfLossIsNoBlackHole() {
    probe(30, 1472);
    for (int i = 0; i < 50; i++) {
      send(1472, false, false);
    }
    assertThat(mtu.size()).isEqualTo(1472);
  }

  private void probe(int times, int pathMtu) {
    for (int i = 0; i < times; i++) {
      nowNs += MILLISECOND;
      mtu.onFilled();
      int size = mtu.nextProbeSize(nowNs, FAST);
      if (size > 0) {
        mtu.onProbeSent();
        send(size, true, size <= pathMtu);
      }
    }
  }

  private void send(int bytes, boolean probe, boolean arrives) {
    SentPacket sent = new SentPacket(number++, nowNs);
    sent.bytes = bytes;
    sent.mtuProbe = probe;
    if (arrives) {
      mtu.onAcked(sent);
    } else {
      sent.state = SentPacket.State.LOST;
      mtu.onLost(nowNs, sent);
    }
  }
}
