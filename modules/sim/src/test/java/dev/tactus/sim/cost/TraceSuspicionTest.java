package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Nobody crashes in these traces, so every suspicion counts as false. */
class TraceSuspicionTest {
  private static final List<String> TRACES =
      List.of(
          "traces/s2w_n8_v30_run02.txt",
          "traces/w2s_n78_v30_run01.txt",
          "drives/pair1-att.csv",
          "drives/pair1-verizon.csv",
          "drives/pair2-tmobile.csv",
          "drives/pair2-verizon.csv");

  private static final long DETECT_WITHIN_NS = 5 * SECOND;
  private static final Pattern TIMEOUT = Pattern.compile("suspected after (\\d+) ms");

  private record Replay(long suspicions, double meanTimeoutNs, long meanPeriodNs) {}

  @Test
  void suspectsNoMoreOftenThanPhiAccrualAtTheDefaultPrices() throws IOException {
    compare(Prices.BALANCED);
  }

  /** Its short form is {@link #suspectsNoMoreOftenThanPhiAccrualAtTheDefaultPrices}. */
  @Test
  @Tag("slow")
  void doesSoAtTheOtherPresets() throws IOException {
    compare(Prices.REALTIME);
    compare(Prices.METERED);
  }

  /**
   * Phi accrual gets our mean timeout, and a heartbeat for each datagram that the peer sent us. A
   * trace holds only a few long silences, and the phase of the heartbeats decides some. So each is
   * played from several moments, and all are summed.
   */
  private static void compare(Prices prices) throws IOException {
    long allOurs = 0;
    long allPhi = 0;
    for (String name : TRACES) {
      Path file = Path.of(System.getProperty("tactus.data"), name);
      assumeTrue(Files.exists(file), "the trace is not at " + file);
      Trace trace = Trace.read(file);
      long ours = 0;
      long phi = 0;
      for (long startNs = 0; startNs < 2 * SECOND; startNs += 250 * MILLISECOND) {
        Replay replay = replay(trace, startNs, prices);
        ours += replay.suspicions();
        phi +=
            new PhiAccrual(trace, startNs, replay.meanPeriodNs())
                .suspicions(replay.meanTimeoutNs());
      }
      System.out.printf(
          "seed %d, %s, %s: ours %d, phi %d%n", HostPair.SEED, name, prices, ours, phi);
      allOurs += ours;
      allPhi += phi;
    }

    assertThat(allOurs).isLessThanOrEqualTo(allPhi);
  }

  private static Replay replay(Trace trace, long startNs, Prices prices) {
    World world = new World(HostPair.SEED);
    Host a = world.start(settings("a", prices, DETECT_WITHIN_NS));
    Host b = world.start(settings("b", Prices.METERED, 3600 * SECOND));
    world.link(a, b, Faults.NONE.withTrace(trace));
    // The trace begins with each link's first datagram, which this hello and its welcome are.
    a.list(b);
    world.runFor(startNs);
    a.crash();
    a.start();
    a.list(b);
    long seconds = trace.duration().toSeconds();
    double timeoutMs = Time.toMs(DETECT_WITHIN_NS);
    double sumMs = 0;
    for (long second = 0; second < seconds; second++) {
      world.runFor(SECOND);
      Matcher stated = TIMEOUT.matcher(a.report(b).bill().reason());
      timeoutMs = stated.find() ? Double.parseDouble(stated.group(1)) : timeoutMs;
      sumMs += timeoutMs;
    }
    return new Replay(
        a.peerChanges().stream().filter(change -> change.event() == PeerEvent.SUSPECTED).count(),
        sumMs / seconds * MILLISECOND,
        seconds * SECOND / b.to(a).datagrams());
  }

  private static EndpointSettings settings(String name, Prices prices, long detectWithinNs) {
    ChannelPolicy policy = new ChannelPolicy(prices, StrategyKind.AUTO, true);
    return new EndpointSettings(name, policy, 0, detectWithinNs, 1200, Limits.DEFAULT);
  }
}
