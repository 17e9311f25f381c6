package dev.tactus.sim.multipath;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.HostLink;
import dev.tactus.sim.world.Route;
import dev.tactus.sim.world.World;

/** A device with named links, which sends to a hub that has one. */
final class Device {
  static final long SEED = Long.getLong("tactus.seed", 1);
  static final LinkPrices DEAR = new LinkPrices(1000, 1);

  final World world = new World(SEED);
  final Host host;
  final Host hub;
  final Flow flow;

  Device(Prices prices) {
    System.out.println("seed " + SEED);
    host = world.host(settings("device", prices));
    hub = world.host(settings("hub", prices));
    flow = host.flow(hub, "c").size(200);
  }

  HostLink link(String name, String faults) {
    return link(LinkTerms.named(name), Faults.parse(faults));
  }

  HostLink link(String name, LinkPrices prices, String faults) {
    return link(new LinkTerms(name, prices, null, null), Faults.parse(faults));
  }

  HostLink link(LinkTerms terms, Faults faults) {
    return host.links().add(terms).join(hub.links().first(), faults);
  }

  Device start() {
    if (!hub.isUp()) {
      hub.start();
    }
    host.list(hub).start();
    return this;
  }

  Route out(HostLink link) {
    return link.to(hub.links().first());
  }

  Route back(HostLink link) {
    return hub.links().first().to(link);
  }

  void cut(HostLink link) {
    out(link).cut();
    back(link).cut();
  }

  void heal(HostLink link) {
    out(link).heal();
    back(link).heal();
  }

  /** The IP bytes of both directions. */
  long bytes(HostLink link) {
    return out(link).bytes()
        + back(link).bytes()
        + (out(link).datagrams() + back(link).datagrams()) * Bottleneck.HEADER_BYTES;
  }

  /** Runs for so long, and returns this link's share of the bytes. */
  double shareOf(HostLink link, long durationNs) {
    long before = bytes(link);
    long allBefore = host.links().all().stream().mapToLong(this::bytes).sum();
    world.runFor(durationNs);
    long all = host.links().all().stream().mapToLong(this::bytes).sum() - allBefore;
    return (bytes(link) - before) / (double) all;
  }

  PathReport path(String name) {
    return host.report(hub).paths().stream()
        .filter(path -> path.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static EndpointSettings settings(String name, Prices prices) {
    ChannelPolicy policy = new ChannelPolicy(prices, StrategyKind.AUTO, true);
    return new EndpointSettings(name, policy, 0, 5 * SECOND, 1472, Limits.DEFAULT);
  }
}
