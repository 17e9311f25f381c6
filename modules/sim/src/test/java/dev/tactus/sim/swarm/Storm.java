package dev.tactus.sim.swarm;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.links.LinkKind;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Datagram;
import dev.tactus.sim.world.Handler;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Route;
import dev.tactus.sim.world.World;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** What goes wrong in one run. Each run draws on only some kinds, so that none masks another. */
final class Storm {
  private final World world;
  private final Dice dice;
  private final Cast cast;
  private final Faults calm;
  private final List<Runnable> kinds = new ArrayList<>();
  private final List<Host> visitors = new ArrayList<>();
  private final List<Datagram> overheard = new ArrayList<>();
  private final List<Host> misplaced = new ArrayList<>();
  private List<byte[]> keys;
  private boolean over;

  Storm(World world, Dice dice, Cast cast) {
    this.world = world;
    this.dice = dice;
    this.cast = cast;
    this.keys = cast.keys;
    this.calm = Faults.NONE.withDelay(Duration.ofNanos(dice.spreadNs(0.05, 300)));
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
            dice.chance(0.5) && !keys.isEmpty() ? this::rotateKeys : this::misplaceKey,
            this::takeAddress,
            this::visit,
            this::replay);
    all.stream().filter(kind -> dice.chance(0.3)).forEach(kinds::add);
  }

  void begin(long durationNs) {
    world.network().tap(this::overhear);
    boolean rough = dice.chance(0.75);
    Bottleneck shared =
        dice.chance(0.15) ? new Bottleneck(dice.spread(2e5, 2e7), dice.spreadNs(5, 500)) : null;
    eachRoute((from, to) -> from.to(to).through(shared).faults(rough ? roughLink() : calm));
    if (dice.chance(0.3)) {
      Cast.Talk talk = anyTalk();
      dice.oneOf(List.of(LinkKind.values()))
          .join(world, talk.sender(), talk.receiver(), this::during);
    }
    for (Host host : cast.hosts) {
      during(dice.chance(0.8) ? 0 : dice.before(durationNs), () -> startIfDown(host));
    }
    for (int i = kinds.isEmpty() ? 0 : (int) dice.spread(1, 16); i > 0; i--) {
      during(dice.before(durationNs), dice.oneOf(kinds));
    }
  }

  /** Ends every fault but stuck handlers. A shrunken MTU stays, as a real one would. */
  void end() {
    over = true;
    visitors.forEach(Host::crash);
    eachRoute((from, to) -> from.to(to).through(null).policed(null).batched(0).faults(calm).heal());
    for (Host host : cast.hosts) {
      host.resume();
      if (!host.isActive()) {
        host.start();
      }
      host.demand(true);
    }
    misplaced.forEach(host -> host.keys(keys));
    // Two nodes that have both moved find each other only by name.
    cast.talks.forEach(talk -> talk.sender().list(talk.receiver()));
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

  private void forAWhile(Runnable undo) {
    during(aWhileNs(), undo);
  }

  /** Often long enough for suspicion, and for a waiting handshake to be given up. */
  private long aWhileNs() {
    return dice.chance(0.6) ? dice.spreadNs(1, 5_000) : dice.spreadNs(5_000, 40_000);
  }

  private Faults roughLink() {
    Faults faults = calm;
    if (dice.chance(0.7)) {
      faults = faults.withLoss(dice.spread(0.01, 0.5));
      faults = dice.chance(0.3) ? faults.withBurst(dice.spread(2, 20)) : faults;
    }
    if (dice.chance(0.3)) {
      faults = faults.withJitter(Duration.ofNanos(dice.spreadNs(0.1, 50)));
    }
    if (dice.chance(0.3)) {
      faults = faults.withDuplicate(dice.spread(0.01, 0.5));
    }
    if (dice.chance(0.4)) {
      Duration by = Duration.ofNanos(dice.spreadNs(1, 5_000));
      faults = faults.withReorder(dice.spread(0.01, 0.6)).withReorderBy(by);
    }
    return dice.chance(0.2) ? faults.withCorrupt(dice.spread(0.01, 0.2)) : faults;
  }

  private void changeLink() {
    anyRoute().faults(roughLink());
  }

  private void cutOneWay() {
    Route route = anyRoute();
    route.cut();
    forAWhile(route::heal);
  }

  private void partition() {
    Cast.Talk talk = anyTalk();
    world.partition(talk.sender(), talk.receiver());
    forAWhile(() -> world.heal(talk.sender(), talk.receiver()));
  }

  private void shrinkMtu() {
    anyRoute().mtu(dice.oneOf(List.of(548, 1000, 1200, 1280, 1400, 4000)));
  }

  private void move() {
    Host host = anyHost();
    if (dice.chance(0.7)) {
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

  /** A stranger calls in and vanishes. At a small limit on peers, someone is forgotten. */
  private void visit() {
    Host host = anyHost();
    Host visitor = world.start("v" + visitors.size()).keys(keys).list(host);
    visitors.add(visitor);
    world.link(visitor, host, calm);
    visitor.flow(host, "visit").sizes(() -> (int) dice.spread(4, 5_000)).send(dice.between(1, 9));
    during(dice.spreadNs(1, 2_000), visitor::crash);
  }

  private void overhear(Datagram datagram) {
    if (!over) {
      overheard.add(datagram);
    }
  }

  /** A stretch of old datagrams comes again, handshakes too. */
  private void replay() {
    if (!overheard.isEmpty()) {
      int from = dice.chance(0.3) ? 0 : dice.between(0, overheard.size() - 1);
      int to = Math.min(overheard.size(), from + dice.between(1, 40));
      List.copyOf(overheard.subList(from, to)).forEach(world.network()::replay);
    }
  }

  private void pause() {
    Host host = anyHost();
    if (host.isUp()) {
      host.pause();
      forAWhile(host::resume);
    }
  }

  private void crash() {
    for (Host host : dice.chance(0.15) ? cast.hosts : List.of(anyHost())) {
      host.crash();
      long downNs = dice.chance(0.4) ? 0 : aWhileNs();
      EndpointSettings settings =
          dice.chance(0.8) ? host.settings() : cast.revised(host.settings());
      during(downNs, () -> host.start(settings));
    }
  }

  private void close() {
    Host host = anyHost();
    if (host.isActive()) {
      long drainNs = dice.spreadNs(1, 3_000);
      host.close(drainNs);
      during(drainNs + dice.spreadNs(1, 8_000), () -> startIfDown(host));
    }
  }

  private void stall() {
    Cast.Talk talk = anyTalk();
    talk.receiver().handle(talk.channel(), dice.chance(0.5) ? Handler.STUCK : Handler.ABSENT);
    if (dice.chance(0.5)) {
      forAWhile(() -> talk.receiver().handle(talk.channel(), cast.handler()));
    }
  }

  private void relist() {
    Cast.Talk talk = anyTalk();
    boolean bySender = dice.chance(0.5);
    Host host = bySender ? talk.sender() : talk.receiver();
    Host peer = bySender ? talk.receiver() : talk.sender();
    if (host.isActive()) {
      host.remove(peer.name());
      during(dice.chance(0.5) ? 0 : dice.spreadNs(1, 3_000), () -> host.list(peer));
    }
  }

  private void changePolicy() {
    Cast.Talk talk = anyTalk();
    boolean ordered = talk.sender().policyOf(talk.channel()).ordered();
    if (talk.sender().isActive() && talk.flow().open() == 0) {
      ordered = dice.chance(0.5);
    }
    talk.sender().policy(talk.channel(), cast.policy(ordered));
  }

  private void withholdDemand() {
    Host host = anyHost();
    host.demand(false);
    forAWhile(() -> host.demand(true));
  }

  /** A wrong key, however briefly, ends a node's sessions and leaves both processes alive. */
  private void misplaceKey() {
    Host host = anyHost();
    misplaced.add(host);
    host.keys(keys.isEmpty() ? List.of(dice.bytes(Endpoint.KEY_BYTES)) : List.of());
    during(dice.chance(0.6) ? 0 : dice.spreadNs(1, 8_000), () -> host.keys(keys));
  }

  /** Takes every node through the three steps of a rotation, each node at its own moment. */
  private void rotateKeys() {
    if (keys.size() == 1) {
      byte[] old = keys.get(0);
      byte[] next = dice.bytes(Endpoint.KEY_BYTES);
      keys = List.of(old, next);
      long stepNs = dice.spreadNs(10, 2_000);
      List<List<byte[]>> steps = List.of(keys, List.of(next, old), List.of(next));
      for (int step = 0; step < steps.size(); step++) {
        List<byte[]> held = steps.get(step);
        for (Host host : cast.hosts) {
          during(step * stepNs + dice.before(stepNs - Time.MICROSECOND), () -> host.keys(held));
        }
      }
    }
  }

  private static void startIfDown(Host host) {
    if (!host.isUp()) {
      host.start();
    }
  }

  private void eachRoute(BiConsumer<Host, Host> action) {
    for (Host from : cast.hosts) {
      cast.hosts.stream().filter(to -> to != from).forEach(to -> action.accept(from, to));
    }
  }

  private Host anyHost() {
    return dice.oneOf(cast.hosts);
  }

  private Cast.Talk anyTalk() {
    return dice.oneOf(cast.talks);
  }

  private Route anyRoute() {
    Cast.Talk talk = anyTalk();
    return dice.chance(0.5) ? talk.sender().to(talk.receiver()) : talk.receiver().to(talk.sender());
  }
}
