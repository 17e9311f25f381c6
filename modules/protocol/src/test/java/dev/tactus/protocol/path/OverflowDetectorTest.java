package dev.tactus.protocol.path;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OverflowDetectorTest {
  private final OverflowDetector detector = new OverflowDetector();

  @Test
  void queuedPacketsThatAreLostFarMoreOftenThanOthersShowAnOverflow() {
    assertThat(findsOverflow(4)).isTrue();
  }

  @Test
  void queuedPacketsThatAreLostAsOftenAsOthersDoNot() {
    assertThat(findsOverflow(50)).isFalse();
  }

  /** The link's random loss is one in fifty. */
  private boolean findsOverflow(int oneIn) {
    boolean found = false;
    for (int i = 0; i < 1000; i++) {
      found |= detector.observe(i % oneIn == 0, 0.02);
    }
    return found;
  }
}
