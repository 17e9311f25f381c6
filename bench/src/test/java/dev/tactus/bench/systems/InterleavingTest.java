package dev.tactus.bench.systems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.bench.load.Tally;
import org.junit.jupiter.api.Test;

class InterleavingTest {
  @Test
  void channelsMayOvertakeEachOtherButMessagesOfOneMayNot() {
    Tally tally = new Tally(64, true);
    Interleaving order = new Interleaving(2, tally);
    order.channel(1).accept(1, 64);
    order.channel(1).accept(3, 64);
    order.channel(0).accept(0, 64);
    assertThat(tally.count().messages()).isEqualTo(3);

    order.channel(0).accept(4, 64);
    assertThatThrownBy(tally::count).isInstanceOf(IllegalStateException.class);
  }
}
