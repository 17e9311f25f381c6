package dev.tactus.internal.call;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.CallOutlook;
import dev.tactus.protocol.api.Time;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The choice among replicas 20 ms away, in virtual time. */
class ReplicaTest {
  private final ReplyTime quick = steady(30);
  private final ReplyTime slow = steady(50);

  @Test
  void theQuickerIsChosenUntilItHasBeenSilentForLongerThanTheOtherTakes() {
    quick.onAsked(0);
    assertThat(cheapest(40 * MILLISECOND)).isEqualTo("quick");
    assertThat(cheapest(60 * MILLISECOND)).isEqualTo("slow");
    quick.onReplied(70 * MILLISECOND, 70 * MILLISECOND);
    assertThat(cheapest(70 * MILLISECOND)).isEqualTo("quick");
  }

  @Test
  void oneThatLeftARequestUnansweredIsAvoidedForAWhile() {
    quick.onAsked(0);
    quick.onAbandoned(0, 100 * MILLISECOND);
    assertThat(cheapest(SECOND)).isEqualTo("slow");
    slow.onAsked(30 * SECOND);
    slow.onReplied(30 * SECOND, 50 * MILLISECOND);
    assertThat(cheapest(30 * SECOND)).isEqualTo("quick");
  }

  @Test
  void anotherIsAskedOnceTheReplyIsOverdueAndWaitingCostsMoreThanThat() {
    assertThat(patienceMs(quick, slow, 1)).isEqualTo(50 + 4);
    assertThat(patienceMs(quick, slow, 0.01)).isEqualTo(50 + 400);
    assertThat(patienceMs(slow, quick, 1)).isEqualTo(50 + 1);
    assertThat(replica("", quick, 0, 0).patienceNs(replica("", slow, 0, 0))).isEqualTo(Time.NEVER);
  }

  @Test
  void oneThatIsNotUpComesLast() {
    Replica down = Replica.of(0, "down", CallOutlook.UNKNOWN, new ReplyTime());
    assertThat(Replica.CHEAPEST_FIRST.compare(replica("up", slow, 0, 1), down)).isNegative();
  }

  private String cheapest(long nowNs) {
    return Collections.min(
            List.of(replica("slow", slow, nowNs, 1), replica("quick", quick, nowNs, 1)),
            Replica.CHEAPEST_FIRST)
        .peer();
  }

  private static long patienceMs(ReplyTime asked, ReplyTime other, double perWaitMs) {
    return Math.round(
        Time.toMs(replica("", asked, 0, perWaitMs).patienceNs(replica("", other, 0, perWaitMs))));
  }

  private static Replica replica(String peer, ReplyTime time, long nowNs, double perWaitMs) {
    return Replica.of(nowNs, peer, new CallOutlook(true, 20 * MILLISECOND, 4, perWaitMs), time);
  }

  private static ReplyTime steady(long tookMs) {
    ReplyTime time = new ReplyTime();
    for (int i = 0; i < 200; i++) {
      time.onAsked(0);
      time.onReplied(0, tookMs * MILLISECOND);
    }
    return time;
  }
}
