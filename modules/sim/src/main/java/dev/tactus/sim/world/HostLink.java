package dev.tactus.sim.world;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.SavedBudget;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One of a host's ways out, with an address of its own. It outlives the host's processes. */
public final class HostLink {
  final Host host;
  final int index;
  final Map<HostLink, Route> routes = new LinkedHashMap<>();
  InetSocketAddress address;
  boolean up = true;

  private final World world;
  private @Nullable LinkTerms terms;
  private @Nullable SavedBudget savedBudget;
  private long savedNs;

  HostLink(World world, Host host, int index) {
    this.world = world;
    this.host = host;
    this.index = index;
    address = world.network().freshAddress();
    world.network().bind(address, this);
  }

  public InetSocketAddress address() {
    return address;
  }

  /** Returns the direction from here to a link of another host. */
  public Route to(HostLink other) {
    Route route = routes.get(other);
    if (route == null) {
      route = new Route(world, this, other);
      routes.put(other, route);
    }
    return route;
  }

  /** Gives both directions between the two links these faults. */
  public HostLink join(HostLink other, Faults faults) {
    to(other).faults(faults);
    other.to(this).faults(faults);
    return this;
  }

  /** Moves to this address without telling the process, and takes it from any link that has it. */
  public void moveTo(InetSocketAddress next) {
    world.log(this, "moves to", next);
    world.network().unbind(address, this);
    address = next;
    world.network().bind(next, this);
  }

  /** Takes the interface down or up, and tells the process. While down, nothing passes. */
  public void setUp(boolean isUp) {
    world.log(this, isUp ? "comes up" : "goes down", "");
    up = isUp;
    host.call(
        (endpoint, nowNs) -> {
          host.resetQuiescence();
          endpoint.setLinkUp(nowNs, index, isUp);
        });
  }

  @Override
  public String toString() {
    return terms == null ? host.name() : host.name() + "." + terms.name();
  }

  void name(LinkTerms stated) {
    terms = stated;
  }

  /** What a process that starts now is told of it, with what the last one spent. */
  @Nullable LinkTerms terms() {
    return terms == null || savedBudget == null
        ? terms
        : new LinkTerms(
            terms.name(),
            terms.prices(),
            terms.budget(),
            savedBudget.withAge(world.nowNs() - savedNs));
  }

  void onBudgetSpent(String name, SavedBudget saved) {
    if (terms != null && terms.name().equals(name)) {
      savedBudget = saved;
      savedNs = world.nowNs();
    }
  }
}
