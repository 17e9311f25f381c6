package dev.tactus.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.bench.link.Network;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReceiverTest {
  /** Lets the test hand messages to the receiver. */
  private static final class ByHand implements Transport, Port {
    Inbox inbox;

    @Override
    public Port listen(Route route, Inbox inbox) {
      this.inbox = inbox;
      return this;
    }

    @Override
    public Port connect(Route route, Inbox inbox) {
      return this;
    }

    @Override
    public void send(byte[] message) {
      inbox.accept(Feed.sequenceOf(message), message.length);
    }

    @Override
    public void close() {}
  }

  private final ByHand system = new ByHand();

  private Receiver receiver(int timed) throws Exception {
    return new Receiver(system, Route.in(Network.LOOPBACK, 0, Goal.STREAM), 64, timed);
  }

  @ParameterizedTest
  @CsvSource({"0, 64", "2, 64", "1, 63"})
  void aRepeatedMissingOrShortMessageSpoilsTheCount(long second, int length) throws Exception {
    Receiver receiver = receiver(0);
    system.inbox.accept(0, 64);
    assertThat(receiver.count().messages()).isEqualTo(1);
    system.inbox.accept(second, length);
    assertThatThrownBy(receiver::count).hasMessageContaining("expected message 1 of 64 bytes");
  }

  @Test
  void aWaitCountsFromWhenTheMessageWasDueAndOneThatNeverCameCountsToo() throws Exception {
    Receiver receiver = receiver(3);
    Feed feed = new Feed(64);
    system.send(feed.next());
    system.send(feed.next());
    Schedule longAgo =
        new Schedule.Steady(System.nanoTime() - 1000 * Clock.SECOND, 200 * Clock.SECOND);

    Waits waits = receiver.waits(longAgo, 1, 0);

    assertThat(waits.missing()).isEqualTo(1);
    assertThat(waits.meanNs() / Clock.SECOND).isBetween(690.0, 760.0);
  }
}
