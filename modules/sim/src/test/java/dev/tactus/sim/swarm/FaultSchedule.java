package dev.tactus.sim.swarm;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.links.LinkKind;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.HandlerModel;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Route;
import dev.tactus.sim.world.SimDatagram;
import dev.tactus.sim.world.World;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The faults of one run. Each run uses only some kinds, as in swarm testing, so that none masks
 * another.
 */
final class FaultSchedule {
  private final World world;
  private final RandomChoices choices;
  private final RandomCluster cluster;
  private final Faults cleanLink;
  private final List<Runnable> kinds = new ArrayList<>();
  private final List<Host> transientPeers = new ArrayList<>();
  private final List<SimDatagram> captured = new ArrayList<>();
  private final List<Host> wrongKeyHosts = new ArrayList<>();
  private List<byte[]> keys;
  private boolean over;

  FaultSchedule(World world, RandomChoices choices, RandomCluster cluster) {
    this.world = world;
    this.choices = choices;
    this.cluster = cluster;
    this.keys = cluster.keys;
    this.cleanLink = Faults.NONE.withDelay(Duration.ofNanos(choices.logUniformNs(0.05, 300)));
    List<Runnable> all =
        List.of(
            this::changeLink,
            this::cutOneWay,
            this::partition,
            this::shrinkMtu,
            this::move,
            this::pause,
            this::crash,
            this::close,
            this::stall,
            this::relist,
            this::changePolicy,
            this::withholdDemand,
            choices.chance(0.5) && !keys.isEmpty() ? this::rotateKeys : this::useWrongKey,
            this::takeAddress,
            this::addTransientPeer,
            this::replay);
    all.stream().filter(kind -> choices.chance(0.3)).forEach(kinds::add);
    if (cluster.identities != null) {
      kinds.add(this::changeIdentity);
    }
  }

  void begin(long durationNs) {
    world.network().tap(this::capture);
    boolean faulty = choices.chance(0.75);
    Bottleneck shared =
        choices.chance(0.15)
            ? new Bottleneck(choices.logUniform(2e5, 2e7), choices.logUniformNs(5, 500))
            : null;
    eachRoute(route -> route.through(shared).faults(faulty ? faultyLink() : cleanLink));
    if (choices.chance(0.3)) {
      RandomCluster.FlowEnds ends = anyFlow();
      choices
          .oneOf(List.of(LinkKind.values()))
          .join(world, ends.sender(), ends.receiver(), this::during);
    }
    for (Host host : cluster.hosts) {
      during(choices.chance(0.8) ? 0 : choices.below(durationNs), () -> startIfDown(host));
    }
    for (int i = kinds.isEmpty() ? 0 : (int) choices.logUniform(1, 16); i > 0; i--) {
      during(choices.below(durationNs), choices.oneOf(kinds));
    }
  }

  /** Ends every fault but stuck handlers. A shrunken MTU stays, as a real one would. */
  void end() {
    over = true;
    transientPeers.forEach(Host::crash);
    eachRoute(route -> route.through(null).policed(null).batched(0).faults(cleanLink).heal());
    for (Host host : cluster.hosts) {
      host.resume();
      if (!host.isActive()) {
        host.start();
      }
      host.demand(true);
    }
    if (cluster.identities != null) {
      cluster.identities.trustAll();
    }
    wrongKeyHosts.forEach(host -> host.keys(keys));
    // Two nodes that have both moved find each other only by name.
    cluster.flowEnds.forEach(ends -> ends.sender().list(ends.receiver()));
  }

  private void during(long delayNs, Runnable action) {
    world.after(
        delayNs,
        () -> {
          if (!over) {
            action.run();
          }
        });
  }

  private void undoLater(Runnable undo) {
    during(faultDurationNs(), undo);
  }

  /** Often long enough for suspicion, and for a waiting handshake to be given up. */
  private long faultDurationNs() {
    return choices.chance(0.6)
        ? choices.logUniformNs(1, 5_000)
        : choices.logUniformNs(5_000, 40_000);
  }

  private Faults faultyLink() {
    Faults faults = cleanLink;
    if (choices.chance(0.7)) {
      faults = faults.withLoss(choices.logUniform(0.01, 0.5));
      faults = choices.chance(0.3) ? faults.withBurst(choices.logUniform(2, 20)) : faults;
    }
    if (choices.chance(0.3)) {
      faults = faults.withJitter(Duration.ofNanos(choices.logUniformNs(0.1, 50)));
    }
    if (choices.chance(0.3)) {
      faults = faults.withDuplicate(choices.logUniform(0.01, 0.5));
    }
    if (choices.chance(0.4)) {
      Duration by = Duration.ofNanos(choices.logUniformNs(1, 5_000));
      faults = faults.withReorder(choices.logUniform(0.01, 0.6)).withReorderBy(by);
    }
    return choices.chance(0.2) ? faults.withCorrupt(choices.logUniform(0.01, 0.2)) : faults;
  }

  private void changeLink() {
    anyRoute().faults(faultyLink());
  }

  private void cutOneWay() {
    Route route = anyRoute();
    route.cut();
    undoLater(route::heal);
  }

  private void partition() {
    RandomCluster.FlowEnds ends = anyFlow();
    world.partition(ends.sender(), ends.receiver());
    undoLater(() -> world.heal(ends.sender(), ends.receiver()));
  }

  private void shrinkMtu() {
    anyRoute().mtu(choices.oneOf(List.of(548, 1000, 1200, 1280, 1400, 4000)));
  }

  private void move() {
    Host host = anyHost();
    if (choices.chance(0.7)) {
      host.move();
    } else {
      host.moveTo(world.network().freshAddress());
    }
  }

  private void takeAddress() {
    Host leaver = anyHost();
    InetSocketAddress address = leaver.address();
    leaver.moveTo(world.network().freshAddress());
    anyHost().moveTo(address);
  }

  /**
   * An unlisted peer connects and then crashes. At a small limit on peers, someone is forgotten.
   */
  private void addTransientPeer() {
    Host host = anyHost();
    Host transientPeer = world.start("v" + transientPeers.size()).keys(keys).list(host);
    transientPeers.add(transientPeer);
    world.link(transientPeer, host, cleanLink);
    transientPeer
        .flow(host, "visit")
        .sizes(() -> (int) choices.logUniform(4, 5_000))
        .send(choices.between(1, 9));
    during(choices.logUniformNs(1, 2_000), transientPeer::crash);
  }

  private void capture(SimDatagram datagram) {
    if (!over) {
      captured.add(datagram);
    }
  }

  /** A stretch of old datagrams comes again, handshakes too. */
  private void replay() {
    if (!captured.isEmpty()) {
      int from = choices.chance(0.3) ? 0 : choices.between(0, captured.size() - 1);
      int to = Math.min(captured.size(), from + choices.between(1, 40));
      List.copyOf(captured.subList(from, to)).forEach(world.network()::replay);
    }
  }

  private void pause() {
    Host host = anyHost();
    if (host.isUp()) {
      host.pause();
      undoLater(host::resume);
    }
  }

  private void crash() {
    for (Host host : choices.chance(0.15) ? cluster.hosts : List.of(anyHost())) {
      host.crash();
      long downNs = choices.chance(0.4) ? 0 : faultDurationNs();
      EndpointSettings settings =
          choices.chance(0.8) ? host.settings() : cluster.revised(host.settings());
      during(downNs, () -> host.start(settings));
    }
  }

  private void close() {
    Host host = anyHost();
    if (host.isActive()) {
      long drainNs = choices.logUniformNs(1, 3_000);
      host.close(drainNs);
      during(drainNs + choices.logUniformNs(1, 8_000), () -> startIfDown(host));
    }
  }

  private void stall() {
    RandomCluster.FlowEnds ends = anyFlow();
    ends.receiver()
        .handle(ends.channel(), choices.chance(0.5) ? HandlerModel.STUCK : HandlerModel.ABSENT);
    if (choices.chance(0.5)) {
      undoLater(() -> ends.receiver().handle(ends.channel(), cluster.handler()));
    }
  }

  private void relist() {
    RandomCluster.FlowEnds ends = anyFlow();
    boolean bySender = choices.chance(0.5);
    Host host = bySender ? ends.sender() : ends.receiver();
    Host peer = bySender ? ends.receiver() : ends.sender();
    if (host.isActive()) {
      host.remove(peer.name());
      during(choices.chance(0.5) ? 0 : choices.logUniformNs(1, 3_000), () -> host.list(peer));
    }
  }

  private void changePolicy() {
    RandomCluster.FlowEnds ends = anyFlow();
    boolean ordered = ends.sender().policyOf(ends.channel()).ordered();
    if (ends.sender().isActive() && ends.flow().open() == 0) {
      ordered = choices.chance(0.5);
    }
    ends.sender().policy(ends.channel(), cluster.policy(ordered));
  }

  private void withholdDemand() {
    Host host = anyHost();
    host.demand(false);
    undoLater(() -> host.demand(true));
  }

  /** A wrong key, however briefly, ends a node's sessions and leaves both processes alive. */
  private void useWrongKey() {
    Host host = anyHost();
    wrongKeyHosts.add(host);
    host.keys(keys.isEmpty() ? List.of(choices.bytes(Endpoint.KEY_BYTES)) : List.of());
    during(choices.chance(0.6) ? 0 : choices.logUniformNs(1, 8_000), () -> host.keys(keys));
  }

  private void changeIdentity() {
    if (choices.chance(0.5)) {
      cluster.identities.renew(anyHost().name());
    } else {
      cluster.identities.withdraw(anyHost().name());
      undoLater(cluster.identities::trustAll);
    }
  }

  /** Takes every node through the three steps of a rotation, each node at its own moment. */
  private void rotateKeys() {
    if (keys.size() == 1) {
      byte[] old = keys.get(0);
      byte[] next = choices.bytes(Endpoint.KEY_BYTES);
      keys = List.of(old, next);
      long stepNs = choices.logUniformNs(10, 2_000);
      List<List<byte[]>> steps = List.of(keys, List.of(next, old), List.of(next));
      for (int step = 0; step < steps.size(); step++) {
        List<byte[]> held = steps.get(step);
        for (Host host : cluster.hosts) {
          during(step * stepNs + choices.below(stepNs - Time.MICROSECOND), () -> host.keys(held));
        }
      }
    }
  }

  private static void startIfDown(Host host) {
    if (!host.isUp()) {
      host.start();
    }
  }

  private void eachRoute(Consumer<Route> action) {
    for (Host from : cluster.hosts) {
      cluster.hosts.stream()
          .filter(to -> to != from)
          .forEach(to -> from.links().to(to).forEach(action));
    }
  }

  private Host anyHost() {
    return choices.oneOf(cluster.hosts);
  }

  private RandomCluster.FlowEnds anyFlow() {
    return choices.oneOf(cluster.flowEnds);
  }

  private Route anyRoute() {
    RandomCluster.FlowEnds ends = anyFlow();
    List<Route> routes =
        choices.chance(0.5)
            ? ends.sender().links().to(ends.receiver())
            : ends.receiver().links().to(ends.sender());
    return routes.size() == 1 ? routes.get(0) : choices.oneOf(routes);
  }
}
