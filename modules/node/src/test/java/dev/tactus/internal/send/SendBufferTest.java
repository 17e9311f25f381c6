package dev.tactus.internal.send;

import static dev.tactus.internal.send.CallerKind.APPLICATION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.internal.spi.SendQuota;
import dev.tactus.protocol.api.Limits;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SendBufferTest {
  private final SendBuffer budget =
      new SendBuffer(
          new Limits(1000, 8000, 12_000, 10, 10), SendQuota.NONE, Runnable::run, Runnable::run);

  @BeforeEach
  void bringPeersUp() {
    budget.setUp("b", true);
    budget.setUp("c", true);
  }

  @Test
  void anyNumberOfAbsentPeersLeaveAQuarterForThoseThatAreUp() {
    long taken = 0;
    for (int i = 0; i < 100; i++) {
      Reservation first = budget.tryTake("absent " + i, "c", APPLICATION, 1000, 1000);
      Reservation more = takeAll("absent " + i, "d");
      taken += (first == null ? 0 : first.bytes()) + (more == null ? 0 : more.bytes());
    }

    assertThat(taken).isEqualTo(9000);
    assertThat(budget.tryTake("b", "c", APPLICATION, 3000, 3000)).isNotNull();
  }

  @Test
  void peersThatDieTogetherLeaveRoomOnceTheyAreSuspected() {
    List<String> dead = IntStream.range(0, 100).mapToObj(i -> "dead " + i).toList();
    dead.forEach(peer -> budget.setUp(peer, true));
    dead.forEach(peer -> budget.tryTake(peer, "c", APPLICATION, 1000, 1000));
    ReservationRequest claim = budget.claim("b", "c", APPLICATION, 3000, 3000);
    assertThat(budget.shortage("b")).isEqualTo(SendBuffer.Shortage.OTHER_PEERS);

    dead.forEach(peer -> budget.setUp(peer, false));
    budget.admitAll();

    assertThat(claim.answer()).isCompleted();
  }

  @Test
  void onePeerThatIsStuckWithTheLargestMessageLeavesTheRest() {
    Limits limits = new Limits(20_000, 20_000, 12_000, 10, 10);
    SendBuffer small = new SendBuffer(limits, SendQuota.NONE, Runnable::run, Runnable::run);
    List.of("b", "c").forEach(peer -> small.setUp(peer, true));

    assertThat(small.tryTake("b", "c", APPLICATION, 9000, 9000)).isNotNull();
    assertThat(small.tryTake("c", "c", APPLICATION, 3000, 3000)).isNotNull();
  }

  @Test
  void aLoneAbsentPeerHasTheShareOfOneThatIsUp() {
    assertThat(takeAll("absent", "one").bytes()).isEqualTo(3000);
    assertThat(takeAll("absent", "two").bytes()).isEqualTo(1500);
  }

  @ParameterizedTest
  @ValueSource(ints = {24, 33, 48, 64, 65, 256})
  void theLargestMessageFitsForAnAbsentPeerAndBesideAllThatAbsentPeersHold(int mebibytes) {
    Limits limits = new Limits(16 << 20, 64 << 20, (long) mebibytes << 20, 1000, 10);
    SendBuffer sized = new SendBuffer(limits, SendQuota.NONE, Runnable::run, Runnable::run);
    long largest = Limits.weight(16 << 20, 1);
    sized.setUp("live", true);

    assertThat(sized.tryTake("absent", "c", APPLICATION, largest, largest)).isNotNull();
    for (int i = 0; i < 1000; i++) {
      sized.tryTake("absent " + i, "c", APPLICATION, 1 << 18, 1 << 18);
    }

    long fits = Math.min(largest, limits.nodeBytes() - largest);
    assertThat(sized.tryTake("live", "c", APPLICATION, fits, fits)).isNotNull();
  }

  @Test
  void whatAPeerHoldsCountsWithTheAbsentOnlyWhileItIsNotUp() {
    Reservation held = budget.tryTake("b", "c", APPLICATION, 6000, 6000);
    budget.setUp("b", false);
    ReservationRequest claim = budget.claim("absent", "c", APPLICATION, 3500, 3500);
    assertThat(claim.answer()).isNotDone();

    budget.setUp("b", true);
    budget.admitAll();
    assertThat(claim.answer()).isCompleted();

    budget.setUp("b", false);
    budget.release(held.lane(), held.bytes());
    assertThat(budget.tryTake("other", "c", APPLICATION, 5501, 5501)).isNull();
    assertThat(budget.tryTake("other", "c", APPLICATION, 5500, 5500)).isNotNull();
  }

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
    Reservation held = budget.tryTake("b", "c", APPLICATION, 1000, 1000);
    ReservationRequest large = budget.claim("b", "c", APPLICATION, 2500, 2500);

    assertThat(budget.tryTake("b", "c", APPLICATION, 1, 1)).isNull();
    budget.release(held.lane(), held.bytes());

    assertThat(large.answer()).isCompleted();
  }

  @Test
  void roomThatOnePeerFreesWakesAnother() {
    Reservation hog = budget.tryTake("b", "c", APPLICATION, 8000, 8000);
    ReservationRequest claim = budget.claim("c", "c", APPLICATION, 5000, 5000);
    assertThat(claim.answer()).isNotDone();

    budget.release(hog.lane(), hog.bytes());

    assertThat(claim.answer()).isCompleted();
  }

  @Test
  void idleLanesAreForgottenAndBusyOnesAreKept() {
    Reservation busy = takeAll("b", "busy");
    ChannelAccount idle = budget.tryTake("c", "idle", APPLICATION, 0, 0).lane();

    for (int i = 0; i < 3000; i++) {
      budget.tryTake("c", "channel " + i, APPLICATION, 0, 0);
    }

    assertThat(budget.tryTake("b", "busy", APPLICATION, 0, 0).lane()).isSameAs(busy.lane());
    assertThat(budget.tryTake("c", "idle", APPLICATION, 0, 0).lane()).isNotSameAs(idle);
  }

  private Reservation takeAll(String peer, String channel) {
    return budget.tryTake(peer, channel, APPLICATION, 1, Long.MAX_VALUE);
  }
}
