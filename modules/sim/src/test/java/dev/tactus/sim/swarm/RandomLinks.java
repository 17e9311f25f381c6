package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.HostLink;
import dev.tactus.sim.world.Route;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Gives some nodes of a run several links, or TCP, and has those come and go. It draws from a
 * generator of its own.
 */
final class RandomLinks {
  private final World world;
  private final RandomChoices choices;
  private final RandomCluster cluster;
  private final List<HostLink> named = new ArrayList<>();
  private boolean over;

  RandomLinks(World world, RandomChoices choices, RandomCluster cluster) {
    this.world = world;
    this.choices = choices;
    this.cluster = cluster;
    if (choices.chance(0.3)) {
      boolean tcp = choices.chance(0.3);
      cluster.hosts.forEach(host -> equip(host, tcp));
      cluster.flowEnds.stream()
          .filter(ends -> choices.chance(0.5))
          .forEach(ends -> ends.sender().listAll(ends.receiver()));
    }
  }

  /** Whether any node may have more than one path to another. */
  boolean exist() {
    return !named.isEmpty();
  }

  void begin(long durationNs) {
    for (int i = exist() ? (int) choices.logUniform(1, 12) : 0; i > 0; i--) {
      during(choices.below(durationNs), () -> disturb(choices.oneOf(named)));
    }
  }

  /** Each node keeps its first link. Any other may stay down, or dead. */
  void end() {
    over = true;
    for (HostLink link : named) {
      boolean first = cluster.hosts.stream().anyMatch(host -> host.links().first() == link);
      boolean works = first || choices.chance(0.7);
      boolean silently = choices.chance(0.5);
      link.setUp(works || silently);
      routesOf(link).forEach(route -> route.dropIf(datagram -> false));
      if (!works) {
        routesOf(link).forEach(Route::cut);
      }
    }
  }

  private void equip(Host host, boolean tcp) {
    for (int i = choices.oneOf(List.of(0, 1, 2, 2, 2, 3)); i > 0; i--) {
      LinkPrices prices =
          choices.chance(0.5)
              ? LinkPrices.UNSTATED
              : new LinkPrices(choices.logUniform(0.01, 1000), choices.logUniform(1e-5, 1));
      int seconds = choices.between(1, 5);
      BudgetTerms budget =
          choices.chance(0.1)
              ? BudgetTerms.of((long) (seconds * choices.logUniform(2e5, 2e6)), seconds * SECOND)
              : null;
      named.add(host.links().add(new LinkTerms("l" + i, prices, budget, null)));
    }
    if (tcp && choices.chance(0.9)) {
      host.links().useTcp();
    }
  }

  private void disturb(HostLink link) {
    long lastsNs = choices.logUniformNs(10, 30_000);
    List<Route> routes = routesOf(link);
    switch (choices.between(0, 4)) {
      case 0 -> {
        link.setUp(false);
        during(lastsNs, () -> link.setUp(true));
      }
      case 1 -> {
        link.setUp(false);
        link.moveTo(world.network().freshAddress());
        during(lastsNs, () -> link.setUp(true));
      }
      case 2 -> {
        routes.forEach(route -> route.dropIf(datagram -> !datagram.tcp()));
        during(lastsNs, () -> routes.forEach(route -> route.dropIf(datagram -> false)));
      }
      case 3 -> {
        Route route = choices.oneOf(routes);
        route.cut();
        during(lastsNs, route::heal);
      }
      default -> {
        routes.forEach(Route::cut);
        during(lastsNs, () -> routes.forEach(Route::heal));
      }
    }
  }

  private List<Route> routesOf(HostLink link) {
    return cluster.hosts.stream()
        .map(host -> host.links().all())
        .filter(links -> !links.contains(link))
        .flatMap(List::stream)
        .flatMap(other -> Stream.of(link.to(other), other.to(link)))
        .toList();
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
}
