package dev.tactus.protocol.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExpiryQueueTest {
  private record Item(long deadlineNs, long order) {}

  private final ExpiryQueue<Item> queue = new ExpiryQueue<>(Item::deadlineNs, Item::order);

  @Test
  void anItemExpiresAtItsDeadlineAndNotBefore() {
    Item item = new Item(10, 0);
    queue.add(item);

    assertThat(queue.nextDeadlineNs()).isEqualTo(10);
    assertThat(queue.hasExpired(9)).isFalse();
    assertThat(queue.hasExpired(10)).isTrue();
    assertThat(queue.first()).isSameAs(item);
  }

  @Test
  void itemsExpireByDeadlineAndThenByOrder() {
    List.of(new Item(20, 0), new Item(10, 2), new Item(10, 1), new Item(30, 3)).forEach(queue::add);

    List<Long> expired = new ArrayList<>();
    while (queue.hasExpired(25)) {
      expired.add(queue.first().order());
      queue.remove(queue.first());
    }

    assertThat(expired).containsExactly(1L, 2L, 0L);
    assertThat(queue.nextDeadlineNs()).isEqualTo(30);
  }

  @Test
  void anItemWithoutADeadlineNeverExpires() {
    queue.add(new Item(Time.NEVER, 0));

    assertThat(queue.nextDeadlineNs()).isEqualTo(Time.NEVER);
    assertThat(queue.hasExpired(Time.NEVER)).isFalse();
  }
}
