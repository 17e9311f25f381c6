package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several live nodes under one name. */
class NameClashDetectorTest {
  private final TestNetwork network = new TestNetwork();
  private final List<TestDatagram> wire = network.capture();
  private final TestHost server = network.start("server");

  @ParameterizedTest
  @CsvSource({"2, 0", "2, 1000", "5, 0", "5, 300"})
  void oneKeepsTheNameAndAllOthersAreTold(int count, int apartMs) {
    List<TestHost> nameClashes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      nameClashes.add(network.start("orders").list(server));
      network.runMs(apartMs);
    }
    for (int n = 0; n < 200; n++) {
      nameClashes.forEach(twin -> twin.send("server", "ask"));
      network.runMs(100);
    }

    assertThat(server.peerEvents).filteredOn(PeerEvent.RESTARTED::equals).hasSize(count - 1);
    assertThat(server.endpoint.report("orders").trouble().cause())
        .isEqualTo(Trouble.Cause.NAME_CLASH);
    assertThat(server.warnings).anyMatch(line -> line.startsWith("orders: two live nodes"));
    assertThat(server.endpoint.dropped(DropReason.NAME_IN_USE)).isBetween(1L, 30L * count);
    assertThat(nameClashes)
        .filteredOn(twin -> twin.confirmed < 100)
        .hasSize(count - 1)
        .allSatisfy(
            twin -> {
              assertThat(twin.endpoint.report("server").trouble().cause())
                  .isEqualTo(Trouble.Cause.NAME_CLASH);
              assertThat(twin.warnings).anyMatch(line -> line.contains("this node's name"));
            });
  }

  @Test
  void theOlderTakesOverWhenTheNewerHasGoneAndLosesNothing() {
    TestHost older = network.start("orders").list(server);
    network.runMs(1000);
    TestHost newer = network.start("orders").list(server);
    network.runMs(1000);
    older.send("server", "older");
    newer.send("server", "newer");
    network.runMs(10_000);
    assertThat(server.received).containsExactly("newer");

    network.remove(newer);
    network.runMs(8000);
    assertThat(server.received).containsExactly("newer", "older");
    assertThat(server.endpoint.report("orders").trouble()).isNull();
    assertThat(older.endpoint.report("server").trouble()).isNull();
  }

  @Test
  void theTroubleEndsWhenTheOlderHasGone() {
    TestHost older = network.start("orders").list(server);
    network.runMs(1000);
    network.start("orders").list(server);
    network.runMs(10_000);
    assertThat(server.endpoint.report("orders").trouble()).isNotNull();

    network.remove(older);
    network.runMs(32_000);
    assertThat(server.endpoint.report("orders").trouble()).isNull();
  }

  @Test
  void neitherRestartsNorTheirReplayedHellosAreANameClash() {
    for (int life = 0; life < 50; life++) {
      TestHost process = network.start("orders").list(server);
      process.send("server", "ask");
      network.runMs(200);
      List.copyOf(wire).stream()
          .filter(datagram -> datagram.to().equals(server.address))
          .limit(3)
          .forEach(old -> network.send(old.from(), old.to(), old.bytes()));
      network.runMs(1500);
      assertThat(process.confirmed).isEqualTo(1);
      network.remove(process);
    }
    assertThat(server.endpoint.dropped(DropReason.NAME_IN_USE)).isZero();
    assertThat(server.warnings).isEmpty();
  }
}
