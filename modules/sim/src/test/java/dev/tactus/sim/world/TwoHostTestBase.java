package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.swarm.DatagramDecoder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;

/** The fixture of most tests: {@code a} lists {@code b}, 10 ms away, and the checker runs. */
abstract class TwoHostTestBase {
  static final long SEED = Long.getLong("tactus.seed", 1);
  static final Faults CLEAN = Faults.parse("delay=10ms");
  static final Faults LOSSY = Faults.parse("delay=10ms,loss=10%");

  World world;
  Host a;
  Host b;
  Flow flow;

  @BeforeEach
  void startHosts(TestInfo test) {
    System.out.println(test.getDisplayName() + ": seed " + SEED);
    reset(SEED);
  }

  void reset(long seed) {
    world = new World(seed);
    if (Boolean.getBoolean("tactus.trace")) {
      world.trace(System.out::println);
      world.decodeWith(DatagramDecoder::of);
    }
    a = world.start("a");
    b = world.start("b");
    world.link(a, b, CLEAN);
    flow = a.list(b).flow(b, "orders");
  }

  /** Opens the session with one message. */
  void connect() {
    flow.send();
    world.settle(5 * SECOND);
  }

  /** Stops the flows, and demands that all their messages succeed within the limit. */
  void succeedWithin(long limitNs, Flow... flows) {
    List.of(flows).forEach(Flow::stop);
    world.settle(limitNs);
    for (Flow each : flows) {
      assertThat(each.messages()).isNotEmpty().allMatch(TrackedMessage::succeeded);
    }
  }

  /** Collects what a host sends from now on. */
  List<SimDatagram> capture(Host host) {
    List<SimDatagram> captured = new ArrayList<>();
    world
        .network()
        .tap(
            datagram -> {
              if (datagram.from() == host) {
                captured.add(datagram);
              }
            });
    return captured;
  }

  static List<PeerEvent> events(Host host) {
    return host.peerChanges().stream().map(Host.PeerChange::event).toList();
  }

  static void assertFailed(
      TrackedMessage message, Failure.Cause cause, boolean mayHaveBeenDelivered) {
    assertThat(message.failure())
        .extracting(Failure::cause, Failure::mayHaveBeenDelivered)
        .containsExactly(cause, mayHaveBeenDelivered);
  }

  static ChannelPolicy priced(Prices prices) {
    return new ChannelPolicy(prices, StrategyKind.AUTO, true);
  }

  static EndpointSettings withPolicy(String name, ChannelPolicy policy) {
    return new EndpointSettings(name, policy, 0, 5 * SECOND, 1200, Limits.DEFAULT);
  }

  static EndpointSettings withLimits(String name, Limits limits) {
    return new EndpointSettings(name, ChannelPolicy.DEFAULT, 0, 5 * SECOND, 1200, limits);
  }

  /** Returns settings for a link whose round trip may be many seconds. */
  static EndpointSettings patient(String name, Limits limits) {
    return new EndpointSettings(name, ChannelPolicy.DEFAULT, 0, 60 * SECOND, 1200, limits);
  }

  static EndpointSettings withDatagrams(String name, int largest) {
    return new EndpointSettings(
        name, ChannelPolicy.DEFAULT, 0, 5 * SECOND, largest, Limits.DEFAULT);
  }

  /** Returns limits with so much room for one peer, and four times that for the node. */
  static Limits room(int peerBytes) {
    return new Limits(16 << 20, peerBytes, 4L * peerBytes, 10_000, 1024);
  }
}
