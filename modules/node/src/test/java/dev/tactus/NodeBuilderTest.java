package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.model.Prices;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeBuilderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      127.0.0.1        | must be host:port
      ::1:7400         | must be host:port
      udp://host:7400  | must be host:port
      :7400            | must be host:port
      127.0.0.1:0      | needs a port from 1 to 65535
      127.0.0.1:65536  | needs a port from 1 to 65535
      127.0.0.256:1    | not a valid IP address
      127.1:1          | not a valid IP address
      [::g]:1          | not a valid IP address
      0.0.0.0:1        | is a wildcard
      """)
  void aBadAddressIsRefusedWithItsFault(String address, String fault) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Node.builder("a").peer("b", address))
        .withMessageContainingAll(address, fault);
  }

  @Test
  void optionsAndPricesAreValues() {
    Prices prices = Prices.METERED.withPerDatagram(2).withPerByte(-0.0).withPerWaitMs(3);
    assertThat(prices).isEqualTo(new Prices(2, 0, 3)).hasSameHashCodeAs(new Prices(2, 0, 3));
    assertThat(Prices.preset("RealTime")).isEqualTo(Prices.REALTIME).isNotEqualTo(Prices.BALANCED);
    ChannelOptions channel = ChannelOptions.DEFAULT.withPrices(prices);
    assertThat(channel.unordered())
        .isEqualTo(ChannelOptions.DEFAULT.unordered().withPrices(new Prices(2, 0, 3)))
        .isNotEqualTo(channel);
    SendOptions send = SendOptions.DEFAULT.withWorth(5);
    assertThat(send.untilStored())
        .isEqualTo(SendOptions.DEFAULT.untilStored().withWorth(5))
        .isNotEqualTo(send);
  }

  @Test
  void contradictionsAreNamed() {
    refuses(Node.builder("a").key(ClusterKey.generate()).insecure(), "cannot be insecure");
    refuses(Node.builder("a").heartbeat(Duration.ofSeconds(5)), "shorter than the detection time");
    refuses(Node.builder("a").bind("0.0.0.0:0"), "needs a cluster key");
    refuses(Node.builder("a").bind("127.0.0.1:0").peer("b", "[::1]:1"), "another IP version");
    refuses(Node.builder("a").peer("a", "127.0.0.1:1"), "this node's own");
    refuses(Node.builder("a").bind("x.test:0").resolver(host -> List.of()), "x.test, is unknown");
  }

  @Test
  void valuesOutOfRangeAreRefusedAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Node.builder("a").maxPeers(0))
        .withMessageContaining("maxPeers");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Node.builder("a").heartbeat(Duration.ofNanos(500_000)))
        .withMessageContaining("at least 1 ms, but is 0.0005 s");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Node.builder("a").detectWithin(Duration.ofNanos(1)))
        .withMessageContaining("at least 10 ms");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SendOptions.DEFAULT.withDeadline(Duration.ZERO))
        .withMessageContaining("deadline");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SendOptions.DEFAULT.withWorth(Double.NaN))
        .withMessageContaining("worth");
  }

  private static void refuses(NodeBuilder builder, String words) {
    assertThatIllegalArgumentException().isThrownBy(builder::check).withMessageContaining(words);
    assertThatIllegalArgumentException().isThrownBy(builder::start).withMessageContaining(words);
  }
}
