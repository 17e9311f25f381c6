package dev.tactus.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.bench.network.BenchNetwork;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadReceiverTest {
  /** Lets the test hand messages to the receiver. */
  private static final class FakeTransport implements BenchTransport, TransportConnection {
    MessageSink sink;

    @Override
    public TransportConnection listen(ConnectionSpec spec, MessageSink sink) {
      this.sink = sink;
      return this;
    }

    @Override
    public TransportConnection connect(ConnectionSpec spec, MessageSink sink) {
      return this;
    }

    @Override
    public void send(byte[] message) {
      sink.accept(MessageGenerator.sequenceOf(message), message.length);
    }

    @Override
    public void close() {}
  }

  private final FakeTransport system = new FakeTransport();

  private LoadReceiver receiver(int timed) throws Exception {
    return new LoadReceiver(
        system, ConnectionSpec.in(BenchNetwork.LOOPBACK, 0, TrafficPattern.STREAM), 64, timed);
  }

  @ParameterizedTest
  @CsvSource({"0, 64", "2, 64", "1, 63"})
  void aRepeatedMissingOrShortMessageSpoilsTheCount(long second, int length) throws Exception {
    LoadReceiver receiver = receiver(0);
    system.sink.accept(0, 64);
    assertThat(receiver.count().messages()).isEqualTo(1);
    system.sink.accept(second, length);
    assertThatThrownBy(receiver::count).hasMessageContaining("expected message 1 of 64 bytes");
  }

  @Test
  void aWaitCountsFromWhenTheMessageWasDueAndOneThatNeverCameCountsToo() throws Exception {
    LoadReceiver receiver = receiver(3);
    MessageGenerator generator = new MessageGenerator(64);
    system.send(generator.next());
    system.send(generator.next());
    SendSchedule longAgo =
        new SendSchedule.Steady(
            System.nanoTime() - 1000 * BenchTime.SECOND, 200 * BenchTime.SECOND);

    LatencyStats waits = receiver.waits(longAgo, 1, 0);

    assertThat(waits.missing()).isEqualTo(1);
    assertThat(waits.meanNs() / BenchTime.SECOND).isBetween(690.0, 760.0);
  }
}
