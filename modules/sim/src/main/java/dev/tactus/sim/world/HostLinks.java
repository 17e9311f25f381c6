package dev.tactus.sim.world;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.SavedBudget;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A host's ways out. It has one without a name, until it is given others. */
public final class HostLinks {
  private final World world;
  private final Host host;
  private final List<HostLink> links = new ArrayList<>();
  private boolean tcp;

  HostLinks(World world, Host host) {
    this.world = world;
    this.host = host;
    links.add(new HostLink(world, host, 0));
  }

  /** Gives the host's later processes a link. The first one takes the host's own address. */
  public HostLink add(LinkTerms terms) {
    world.log(host, "has", terms);
    if (first().terms() != null) {
      links.add(new HostLink(world, host, links.size()));
    }
    HostLink link = links.get(links.size() - 1);
    link.name(terms);
    return link;
  }

  /** Has the host's later processes listen and dial over TCP too. */
  public void useTcp() {
    world.log(host, "has", "TCP");
    tcp = true;
  }

  public HostLink first() {
    return links.get(0);
  }

  public List<HostLink> all() {
    return List.copyOf(links);
  }

  /** Returns every direction from here to another host. */
  public List<Route> to(Host other) {
    return links.stream().flatMap(own -> other.links().all().stream().map(own::to)).toList();
  }

  /** Returns the link that the endpoint knows by this number, for UDP or for TCP. */
  HostLink byNumber(int number) {
    return links.get(number % links.size());
  }

  boolean isTcp(int number) {
    return number >= links.size();
  }

  /** The endpoint's number for a link, or -1 if it does not listen there. */
  int numberOf(HostLink link, boolean overTcp) {
    return overTcp ? tcp ? links.size() + link.index : -1 : link.index;
  }

  void configure(Endpoint endpoint, long nowNs) {
    List<LinkTerms> named = terms();
    if (tcp || !named.isEmpty()) {
      endpoint.setLinks(nowNs, named, tcp);
      links.forEach(link -> endpoint.setLinkUp(nowNs, link.index, link.up));
    }
  }

  List<LinkTerms> terms() {
    return links.stream().flatMap(link -> Stream.ofNullable(link.terms())).toList();
  }

  void onBudgetSpent(String name, SavedBudget saved) {
    links.forEach(link -> link.onBudgetSpent(name, saved));
  }
}
