package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BaseDelayTest {
  private final BaseDelay base = new BaseDelay(0, 10 * MILLISECOND);

  @Test
  void theFirstSampleReplacesTheGuessAndOnlyLowerOnesFollow() {
    round(0, 40);
    assertThat(base.ns()).isEqualTo(40 * MILLISECOND);
    round(0, 30);
    round(0, 90);
    assertThat(base.ns()).isEqualTo(30 * MILLISECOND);
  }

  @Test
  void aQueueStandsOnlyIfAWholeRoundMeetsIt() {
    round(0, 40);
    base.sample(0, 100 * MILLISECOND);
    round(0, 41);
    assertThat(base.isQueued()).isFalse();
    round(0, 100);
    assertThat(base.isQueued()).isTrue();
  }

  @Test
  void itExpiresUnlessSeenAgainAndThenTakesTheLastRound() {
    round(0, 40);
    round(9 * SECOND, 60);
    assertThat(base.isExpired(9 * SECOND)).isFalse();
    assertThat(base.isExpired(11 * SECOND)).isTrue();
    base.renew(11 * SECOND);
    assertThat(base.ns()).isEqualTo(60 * MILLISECOND);
    assertThat(base.isExpired(11 * SECOND)).isFalse();
  }

  @Test
  void aDelayThatOurWindowCannotCauseMakesItExpireEarly() {
    round(0, 40);
    for (int i = 0; i < 4; i++) {
      assertThat(base.isExpired(SECOND)).isFalse();
      round(SECOND, 200);
    }
    assertThat(base.isExpired(SECOND)).isTrue();
  }

  @Test
  void aLocalPathCountsAsOneMillisecond() {
    base.sample(0, 50_000);
    assertThat(base.isLocal()).isTrue();
    assertThat(base.ns()).isEqualTo(MILLISECOND);
  }

  private void round(long nowNs, long rttMs) {
    base.sample(nowNs, rttMs * MILLISECOND);
    base.endRound();
  }
}
