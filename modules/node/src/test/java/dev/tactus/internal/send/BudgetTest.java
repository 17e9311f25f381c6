package dev.tactus.internal.send;

import static dev.tactus.internal.send.Caller.APPLICATION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.internal.spi.Quota;
import dev.tactus.protocol.api.Limits;
import org.junit.jupiter.api.Test;

class BudgetTest {
  private final Budget budget =
      new Budget(new Limits(1000, 8000, 12_000, 10, 10), Quota.NONE, Runnable::run, Runnable::run);

  @Test
  void eachChannelAndPeerTakesHalfOfWhatTheOthersLeave() {
    assertThat(takeAll("b", "one").bytes()).isEqualTo(3000);
    assertThat(takeAll("b", "two").bytes()).isEqualTo(1500);
    assertThat(takeAll("c", "one").bytes()).isEqualTo(1875);
    assertThat(takeAll("b", "one")).isNull();
  }

  @Test
  void aFirstMessageMayBeLargerThanItsShareButNotThanTheLimit() {
    assertThat(budget.tryTake("b", "c", APPLICATION, 8001, 8001)).isNull();
    assertThat(budget.tryTake("b", "c", APPLICATION, 8000, 9000).bytes()).isEqualTo(8000);
    assertThat(budget.tryTake("c", "c", APPLICATION, 4001, 4001)).isNull();
  }

  @Test
  void aLargeMessageIsNotOvertakenForEverBySmallOnes() {
    Grant held = budget.tryTake("b", "c", APPLICATION, 1000, 1000);
    Claim large = budget.claim("b", "c", APPLICATION, 2500, 2500);

    assertThat(budget.tryTake("b", "c", APPLICATION, 1, 1)).isNull();
    budget.release(held.lane(), held.bytes());

    assertThat(large.answer()).isCompleted();
  }

  @Test
  void roomThatOnePeerFreesWakesAnother() {
    Grant hog = budget.tryTake("b", "c", APPLICATION, 8000, 8000);
    Claim claim = budget.claim("c", "c", APPLICATION, 5000, 5000);
    assertThat(claim.answer()).isNotDone();

    budget.release(hog.lane(), hog.bytes());

    assertThat(claim.answer()).isCompleted();
  }

  @Test
  void idleLanesAreForgottenAndBusyOnesAreKept() {
    Grant busy = takeAll("b", "busy");
    Lane idle = budget.tryTake("c", "idle", APPLICATION, 0, 0).lane();

    for (int i = 0; i < 3000; i++) {
      budget.tryTake("c", "channel " + i, APPLICATION, 0, 0);
    }

    assertThat(budget.tryTake("b", "busy", APPLICATION, 0, 0).lane()).isSameAs(busy.lane());
    assertThat(budget.tryTake("c", "idle", APPLICATION, 0, 0).lane()).isNotSameAs(idle);
  }

  private Grant takeAll(String peer, String channel) {
    return budget.tryTake(peer, channel, APPLICATION, 1, Long.MAX_VALUE);
  }
}
