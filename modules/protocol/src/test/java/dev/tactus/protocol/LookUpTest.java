package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A peer whose host name has several addresses. */
class LookUpTest {
  private final TestNetwork network = new TestNetwork();
  private final TestHost receiver = network.start("b");
  private final TestHost sender = network.start("a");

  @ParameterizedTest
  @CsvSource({"2, false", "3, false", "2, true", "3, true"})
  void whileItIsSilentTheyShareOneProbeASecondAndTheLiveOneIsFound(int count, boolean metBefore) {
    sender.records.add(receiver.address);
    while (sender.records.size() < count) {
      sender.records.add(network.newAddress());
    }
    sender.list("b", null);
    network.runMs(metBefore ? 1_000 : 0);
    network.lose(datagram -> true);
    sender.send("b", "waiting");
    network.runMs(6_000);

    List<TestDatagram> wire = network.capture();
    network.runMs(60_000);
    List<TestDatagram> probes = wire.stream().filter(d -> d.from().equals(sender.address)).toList();
    assertThat(probes).extracting(TestDatagram::to).containsAll(sender.records);
    for (int i = 1; i < probes.size(); i++) {
      assertThat(probes.get(i).sentNs() - probes.get(i - 1).sentNs()).isGreaterThan(Time.SECOND);
    }

    network.lose(datagram -> false);
    network.runMs(2_500L * count);
    assertThat(receiver.received).containsExactly("waiting");
  }
}
