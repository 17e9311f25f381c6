package dev.tactus.bench.systems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.bench.load.SequenceChecker;
import org.junit.jupiter.api.Test;

class ChannelMergerTest {
  @Test
  void channelsMayOvertakeEachOtherButMessagesOfOneMayNot() {
    SequenceChecker checker = new SequenceChecker(64, true);
    ChannelMerger order = new ChannelMerger(2, checker);
    order.channel(1).accept(1, 64);
    order.channel(1).accept(3, 64);
    order.channel(0).accept(0, 64);
    assertThat(checker.count().messages()).isEqualTo(3);

    order.channel(0).accept(4, 64);
    assertThatThrownBy(checker::count).isInstanceOf(IllegalStateException.class);
  }
}
