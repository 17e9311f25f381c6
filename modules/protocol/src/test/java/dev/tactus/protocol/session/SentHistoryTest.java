package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SentHistoryTest {
  private final SentHistory history = new SentHistory(3, 77);

  @Test
  void itKnowsEachPacketFromTheLargestAckedOneOn() {
    for (int number = 0; number < 900; number++) {
      history.onSent(number, -number);
      history.onAcked(Math.min(number, 203));
    }

    for (int number = 203; number < 900; number++) {
      assertThat(contradicts(3, 77, number, -number)).isFalse();
      assertThat(contradicts(3, 77, number, 1)).isTrue();
    }
    assertThat(contradicts(3, 77, 900, -900)).isTrue();
  }

  @Test
  void whatItHasForgottenContradictsNothing() {
    for (int number = 0; number < 5000; number++) {
      history.onSent(number, -number);
    }

    assertThat(contradicts(3, 77, 10, -10)).isFalse();
    assertThat(contradicts(2, 76, 9000, 1)).isFalse();
    assertThat(contradicts(3, 78, 9000, 1)).isFalse();
  }

  @Test
  void aLaterSessionContradictsIt() {
    assertThat(contradicts(4, 78, 0, 0)).isTrue();
  }

  private boolean contradicts(long generation, long id, long number, int fingerprint) {
    return history.contradicts(new LastReceived(1, generation, id, number, fingerprint));
  }
}
