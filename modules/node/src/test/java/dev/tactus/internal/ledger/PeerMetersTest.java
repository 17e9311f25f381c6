package dev.tactus.internal.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.PeerReport;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PeerMetersTest {
  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();
  private final PeerMeters meters =
      new PeerMeters(new MeterGroup(registry, () -> ledger(0, 0, -1), Tags.empty()), "b");

  /** Returns a ledger with the paths numbered in a range, of which one is closed. */
  private static Ledger ledger(int from, int until, int closed) {
    List<PathReport> paths =
        IntStream.range(from, until)
            .mapToObj(
                i ->
                    path("p" + i, i == closed ? PathReport.State.CLOSED : PathReport.State.STANDBY))
            .toList();
    PeerReport report = new PeerReport("b", null, null, null, null, null, 0, null, null, paths);
    Map<String, PeerLedger> peers = Map.of("b", new PeerSnapshot(report, null, ""));
    return new LedgerSnapshot(peers, Map.of(), Map.of(), "nio", 0, 0, false, 0, null);
  }

  private static PathReport path(String name, PathReport.State state) {
    return new PathReport(name, state, null, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  private List<String> metered() {
    return registry.find("tactus.path.up").meters().stream()
        .map(meter -> meter.getId().getTag("path"))
        .sorted()
        .toList();
  }

  @Test
  void atTheLimitOnlyAClosedOrForgottenPathGivesUpItsMeters() {
    meters.updatePaths(ledger(1, 9, -1));
    meters.updatePaths(ledger(0, 9, -1));
    assertThat(metered()).hasSize(PeerMeters.MAX_PATHS).doesNotContain("p0");

    meters.updatePaths(ledger(0, 9, 4));
    assertThat(metered()).hasSize(PeerMeters.MAX_PATHS).contains("p0").doesNotContain("p4");

    meters.updatePaths(ledger(20, 22, 21));
    assertThat(metered()).containsExactly("p20", "p21");

    meters.remove();
    assertThat(registry.getMeters()).isEmpty();
  }
}
