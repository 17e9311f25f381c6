package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.LinkReport;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.budget.BudgetAccount;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A node's links, by number. Those over UDP come first. With TCP, each has a twin that shares its
 * name, prices and budget, and the twins follow in the same order.
 */
final class LinkTable {
  /** What a node has that was told of no link. */
  static final LinkTable SINGLE = new LinkTable(List.of(), false);

  private static final int USUAL_BYTES = 100;

  /** The length, TCP's longer header, and an ack of TCP's own. */
  private static final int TCP_FRAMING_BYTES = 2 + 24 + 52;

  private final List<Link> links;
  private final boolean named;
  private final boolean tcp;

  private static final class Link {
    final LinkTerms terms;
    final @Nullable BudgetAccount account;
    boolean up = true;

    Link(LinkTerms terms, @Nullable BudgetAccount account) {
      this.terms = terms;
      this.account = account;
    }
  }

  private LinkTable(List<Link> named, boolean tcp) {
    this.named = !named.isEmpty();
    this.tcp = tcp;
    links = named.isEmpty() ? List.of(new Link(LinkTerms.named(""), null)) : named;
  }

  static LinkTable of(long nowNs, List<LinkTerms> terms, boolean tcp, EndpointListener listener) {
    if (terms.size() > LinkTerms.MAX_COUNT) {
      throw new IllegalArgumentException("a node has at most " + LinkTerms.MAX_COUNT + " links");
    }
    List<Link> links = new ArrayList<>();
    for (LinkTerms link : terms) {
      BudgetAccount account = null;
      if (link.budget() != null) {
        account =
            new BudgetAccount(
                nowNs, link.budget(), saved -> listener.linkBudgetSpent(link.name(), saved));
        if (link.saved() != null) {
          account.restore(nowNs, link.saved());
        }
      }
      links.add(new Link(link, account));
    }
    return new LinkTable(links, tcp);
  }

  /** Whether there is only the one way out that every node has. */
  boolean isSingle() {
    return !named && !tcp;
  }

  boolean isTcp(int link) {
    return link >= links.size();
  }

  /** Whether a peer can be reached in more than one way, even at one address. */
  boolean areSeveral() {
    return tcp || links.size() > 1;
  }

  /** What a link adds to a datagram, beyond the headers of IP and UDP. */
  int framingBytes(int link) {
    return isTcp(link) ? TCP_FRAMING_BYTES : 0;
  }

  /** Returns the link over UDP that this one is, or is the twin of. */
  int udpOf(int link) {
    return link % links.size();
  }

  LinkTerms terms(int link) {
    return links.get(udpOf(link)).terms;
  }

  @Nullable BudgetAccount account(int link) {
    return links.get(udpOf(link)).account;
  }

  boolean isUp(int link) {
    return links.get(udpOf(link)).up;
  }

  void setUp(int link, boolean up) {
    if (named) {
      links.get(udpOf(link)).up = up;
    }
  }

  /** Whether one link is better than another before either is measured. */
  boolean isCheaper(int link, int other, Prices prices) {
    return byPrice(prices).compare(link, other) < 0;
  }

  /** Pairs each link that is up with each of these addresses, the cheapest first. */
  List<PathAddress> toward(List<InetSocketAddress> addresses, Prices prices) {
    return IntStream.range(0, (tcp ? 2 : 1) * links.size())
        .filter(this::isUp)
        .boxed()
        .sorted(byPrice(prices))
        .flatMap(link -> addresses.stream().map(address -> new PathAddress(link, address)))
        .toList();
  }

  List<LinkReport> report(long nowNs) {
    return links.stream()
        .filter(link -> named)
        .map(
            link ->
                new LinkReport(
                    link.terms.name(),
                    link.up,
                    link.account == null ? null : link.account.report(nowNs)))
        .toList();
  }

  void close(long nowNs) {
    for (Link link : links) {
      if (link.account != null) {
        link.account.close(nowNs);
      }
    }
  }

  private Comparator<Integer> byPrice(Prices prices) {
    return Comparator.<Integer>comparingDouble(
            link -> terms(link).prices().applyTo(prices).bill(1, USUAL_BYTES, 0))
        .thenComparing(link -> account(link) != null)
        .thenComparing(this::isTcp);
  }
}
