package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.store.internal.disk.StoreInspection;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A device's clock is wrong, and only real downtime counts against a deadline of a day. */
class WallClockTest extends StoreFixture {
  private volatile Duration error = Duration.ZERO;

  private Node startIn(String folder) {
    Store store =
        Store.builder(temp.resolve(folder)).wallClock(() -> Instant.now().plus(error)).build();
    return start(a().store(store));
  }

  private Node storeOne() {
    Node a = startIn("a");
    get(a.send("b", "c", bytes("x"), STORED.withDeadline(Duration.ofDays(1))));
    return a;
  }

  private void assertHoursLeft(String folder, int hours) {
    startIn(folder);
    listen(b());
    assertThat(take(1).get(0).timeLeft().orElseThrow())
        .isCloseTo(Duration.ofHours(hours), Duration.ofMinutes(2));
  }

  @ParameterizedTest
  @ValueSource(ints = {-30, 30})
  void aClockThatIsSetBeforeThePowerFailsAddsNoDowntime(int daysWrong) throws IOException {
    error = Duration.ofDays(daysWrong);
    Node a = storeOne();

    error = Duration.ZERO;
    until(() -> StoreInspection.of(temp.resolve("a"), 0, false).header().commits() == 2);
    copy(temp.resolve("a"), temp.resolve("crashed"));
    a.close();

    error = Duration.ofHours(2);
    assertHoursLeft("crashed", 22);
  }

  @Test
  void messagesAfterAStepGetANewEpochAndKeepTheirOrder() {
    Node a = storeOne();
    error = Duration.ofHours(1);
    get(a.send("b", "c", bytes("y"), STORED));

    listen(b());
    List<Message> messages = take(2);
    assertThat(messages).extracting(StoreFixture::text).containsExactly("x", "y");
    assertThat(messages).extracting(StoreFixture::epoch).doesNotHaveDuplicates();
  }

  @Test
  void aRunWithAClockThatHasLostItsTimeAddsNoDowntime() {
    storeOne().close();
    error = Duration.ofDays(-30);
    startIn("a").close();

    error = Duration.ofHours(2);
    assertHoursLeft("a", 22);
  }

  @Test
  void aClockThatIsFirstSetWhileTheNodeIsDownAddsNoDowntime() {
    error = Duration.between(Instant.now(), Instant.EPOCH.plusSeconds(60));
    storeOne().close();

    error = Duration.ZERO;
    assertHoursLeft("a", 24);
  }
}
