package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BlackHoleDetectorTest {
  private final BlackHoleDetector detector = new BlackHoleDetector();
  private long nowNs;

  @Test
  void onlyLastingLossOfTheSmallestDatagramsIsABlackHole() {
    lose(100, 1200, SECOND);
    assertThat(detector.isPresent()).isFalse();
    lose(1, 500, SECOND);
    assertThat(detector.isPresent()).isTrue();
  }

  @Test
  void aShortOutageIsNone() {
    lose(100, 500, MILLISECOND);
    assertThat(detector.isPresent()).isFalse();
  }

  @Test
  void itEndsWhenADatagramOfTheLostSizeArrives() {
    lose(100, 500, SECOND);
    detector.onAcked(data(40));
    assertThat(detector.isPresent()).isTrue();
    detector.onAcked(data(500));
    assertThat(detector.isPresent()).isFalse();
  }

  private void lose(int packets, int bytes, long gapNs) {
    for (int i = 0; i < packets; i++) {
      nowNs += gapNs;
      SentPacket lost = data(bytes);
      lost.state = SentPacket.State.LOST;
      detector.onLost(nowNs, lost);
    }
  }

  private SentPacket data(int bytes) {
    SentPacket sent = new SentPacket(0, nowNs);
    sent.bytes = bytes;
    sent.congestionControlled = true;
    return sent;
  }
}
