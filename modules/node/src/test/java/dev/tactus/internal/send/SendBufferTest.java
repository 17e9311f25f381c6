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
  private final SendBuffer buffer =
      new SendBuffer(
          new Limits(1000, 8000, 12_000, 10, 10), SendQuota.NONE, Runnable::run, Runnable::run);

  @BeforeEach
  void bringPeersUp() {
    buffer.setPeerUp("b", true);
    buffer.setPeerUp("c", true);
  }

  @Test
  void anyNumberOfAbsentPeersLeaveAQuarterForThoseThatAreUp() {
    long taken = 0;
    for (int i = 0; i < 100; i++) {
      Reservation first = buffer.tryReserve("absent " + i, "c", APPLICATION, 1000, 1000);
      Reservation more = takeAll("absent " + i, "d");
      taken += (first == null ? 0 : first.bytes()) + (more == null ? 0 : more.bytes());
    }

    assertThat(taken).isEqualTo(9000);
    assertThat(buffer.tryReserve("b", "c", APPLICATION, 3000, 3000)).isNotNull();
  }

  @Test
  void peersThatDieTogetherLeaveRoomOnceTheyAreSuspected() {
    List<String> dead = IntStream.range(0, 100).mapToObj(i -> "dead " + i).toList();
    dead.forEach(peer -> buffer.setPeerUp(peer, true));
    dead.forEach(peer -> buffer.tryReserve(peer, "c", APPLICATION, 1000, 1000));
    ReservationRequest request = buffer.enqueue("b", "c", APPLICATION, 3000, 3000);
    assertThat(buffer.shortage("b")).isEqualTo(SendBuffer.Shortage.OTHER_PEERS);

    dead.forEach(peer -> buffer.setPeerUp(peer, false));
    buffer.admitAll();

    assertThat(request.result()).isCompleted();
  }

  @Test
  void onePeerThatIsStuckWithTheLargestMessageLeavesTheRest() {
    Limits limits = new Limits(20_000, 20_000, 12_000, 10, 10);
    SendBuffer small = new SendBuffer(limits, SendQuota.NONE, Runnable::run, Runnable::run);
    List.of("b", "c").forEach(peer -> small.setPeerUp(peer, true));

    assertThat(small.tryReserve("b", "c", APPLICATION, 9000, 9000)).isNotNull();
    assertThat(small.tryReserve("c", "c", APPLICATION, 3000, 3000)).isNotNull();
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
    sized.setPeerUp("live", true);

    assertThat(sized.tryReserve("absent", "c", APPLICATION, largest, largest)).isNotNull();
    for (int i = 0; i < 1000; i++) {
      sized.tryReserve("absent " + i, "c", APPLICATION, 1 << 18, 1 << 18);
    }

    long fits = Math.min(largest, limits.nodeBytes() - largest);
    assertThat(sized.tryReserve("live", "c", APPLICATION, fits, fits)).isNotNull();
  }

  @Test
  void whatAPeerHoldsCountsWithTheAbsentOnlyWhileItIsNotUp() {
    Reservation held = buffer.tryReserve("b", "c", APPLICATION, 6000, 6000);
    buffer.setPeerUp("b", false);
    ReservationRequest request = buffer.enqueue("absent", "c", APPLICATION, 3500, 3500);
    assertThat(request.result()).isNotDone();

    buffer.setPeerUp("b", true);
    buffer.admitAll();
    assertThat(request.result()).isCompleted();

    buffer.setPeerUp("b", false);
    buffer.release(held.account(), held.bytes());
    assertThat(buffer.tryReserve("other", "c", APPLICATION, 5501, 5501)).isNull();
    assertThat(buffer.tryReserve("other", "c", APPLICATION, 5500, 5500)).isNotNull();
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
    assertThat(buffer.tryReserve("b", "c", APPLICATION, 8001, 8001)).isNull();
    assertThat(buffer.tryReserve("b", "c", APPLICATION, 8000, 9000).bytes()).isEqualTo(8000);
    assertThat(buffer.tryReserve("c", "c", APPLICATION, 4001, 4001)).isNull();
  }

  @Test
  void aLargeMessageIsNotOvertakenForEverBySmallOnes() {
    Reservation held = buffer.tryReserve("b", "c", APPLICATION, 1000, 1000);
    ReservationRequest large = buffer.enqueue("b", "c", APPLICATION, 2500, 2500);

    assertThat(buffer.tryReserve("b", "c", APPLICATION, 1, 1)).isNull();
    buffer.release(held.account(), held.bytes());

    assertThat(large.result()).isCompleted();
  }

  @Test
  void roomThatOnePeerFreesWakesAnother() {
    Reservation hog = buffer.tryReserve("b", "c", APPLICATION, 8000, 8000);
    ReservationRequest request = buffer.enqueue("c", "c", APPLICATION, 5000, 5000);
    assertThat(request.result()).isNotDone();

    buffer.release(hog.account(), hog.bytes());

    assertThat(request.result()).isCompleted();
  }

  @Test
  void idleAccountsAreEvictedAndBusyOnesAreKept() {
    Reservation busy = takeAll("b", "busy");
    ChannelAccount idle = buffer.tryReserve("c", "idle", APPLICATION, 0, 0).account();

    for (int i = 0; i < 3000; i++) {
      buffer.tryReserve("c", "channel " + i, APPLICATION, 0, 0);
    }

    assertThat(buffer.tryReserve("b", "busy", APPLICATION, 0, 0).account())
        .isSameAs(busy.account());
    assertThat(buffer.tryReserve("c", "idle", APPLICATION, 0, 0).account()).isNotSameAs(idle);
  }

  private Reservation takeAll(String peer, String channel) {
    return buffer.tryReserve(peer, channel, APPLICATION, 1, Long.MAX_VALUE);
  }
}
