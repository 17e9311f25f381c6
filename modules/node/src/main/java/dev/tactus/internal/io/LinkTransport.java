package dev.tactus.internal.io;

import dev.tactus.internal.input.LinkSource;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Transmitter;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The UDP sockets of a node with named links. Each link that is up has a {@link UdpTransport} of
 * its own at the node's port, and the kernel gives it what arrives on that link.
 *
 * <p>The main socket gets the rest, such as a call over loopback, and answers it. The protocol
 * knows only links, so that traffic counts toward one of them: the default link.
 */
public final class LinkTransport implements Transport {
  private static final Logger LOG = LoggerFactory.getLogger(LinkTransport.class);

  /** What the transport needs to know of a link. */
  public record Spec(String name, LinkSource source, boolean hasBudget) {}

  private final UdpTransport main;
  private final List<LinkSockets> links = new ArrayList<>();
  private final LinkMonitor monitor;

  /** The main one, and those of the links that are up. */
  private final List<UdpTransport> open = new ArrayList<>();

  private @Nullable Reader reader;
  private UdpTransport lastRead;
  private int defaultLink;
  private boolean mainWasCalled;

  public LinkTransport(IoThread thread, UdpTransport main, List<Spec> specs, boolean preferIpv6) {
    this.main = main;
    specs.forEach(spec -> links.add(new LinkSockets(links.size(), spec)));
    monitor = new LinkMonitor(specs.stream().map(Spec::source).toList(), thread, preferIpv6);
    open.add(main);
    lastRead = main;
  }

  @Override
  public void start(Reader newReader, Executor background) {
    reader = newReader;
    monitor.start((link, found) -> links.get(link).update(found, background), background);
    main.startReading(new Inbound(main, null));
  }

  @Override
  public Transmitter via(int link) {
    return links.get(link);
  }

  @Override
  public void transmit(InetSocketAddress to, byte[] datagram, int length) {
    via(0).transmit(to, datagram, length);
  }

  @Override
  public void list(InetSocketAddress address) {
    open.forEach(udp -> udp.list(address));
  }

  @Override
  public void unlist(InetSocketAddress address) {
    open.forEach(udp -> udp.unlist(address));
  }

  @Override
  public boolean isListed(InetSocketAddress address) {
    return main.isListed(address);
  }

  @Override
  public void onProbe(List<InetSocketAddress> addresses) {
    open.forEach(udp -> udp.onProbe(addresses));
  }

  @Override
  public void onUp(List<InetSocketAddress> addresses) {
    endProbes(addresses);
    lastRead.onUp(addresses);
  }

  @Override
  public void endProbes(List<InetSocketAddress> addresses) {
    open.forEach(udp -> udp.endProbes(addresses));
  }

  @Override
  public void advanceTo(long nowNs) {
    for (int i = 0; i < open.size(); i++) {
      open.get(i).advanceTo(nowNs);
    }
  }

  @Override
  public void flush() {
    for (int i = 0; i < open.size(); i++) {
      open.get(i).flush();
    }
  }

  @Override
  public void close() {
    monitor.close();
    open.forEach(UdpTransport::close);
  }

  int count() {
    return links.size();
  }

  /** Returns null while the link is down. */
  @Nullable LinkAttachment attachment(int link) {
    return links.get(link).attachment;
  }

  /** Returns the link that a call to this local address counts toward. */
  int linkAt(InetAddress local) {
    return links.stream()
        .filter(link -> link.attachment != null && link.attachment.addresses().contains(local))
        .map(link -> link.number)
        .findFirst()
        .orElse(defaultLink);
  }

  /** The link at the bound address, or else the first that is up, without a budget if possible. */
  private void chooseDefaultLink() {
    List<LinkSockets> up = links.stream().filter(link -> link.udp != null).toList();
    defaultLink =
        up.stream()
            .filter(link -> link.udp == main)
            .findFirst()
            .or(() -> up.stream().filter(link -> !link.spec.hasBudget()).findFirst())
            .or(() -> up.stream().findFirst())
            .map(link -> link.number)
            .orElse(0);
  }

  private Reader reader() {
    return Objects.requireNonNull(reader, "the transport has not started");
  }

  private final class LinkSockets implements Transmitter {
    final int number;
    final Spec spec;
    @Nullable LinkAttachment attachment;
    @Nullable UdpTransport udp;
    private boolean reportedUp = true;

    LinkSockets(int number, Spec spec) {
      this.number = number;
      this.spec = spec;
    }

    @Override
    public void transmit(InetSocketAddress to, byte[] datagram, int length) {
      if (mainWasCalled && number == defaultLink && isForMain(to, datagram, length)) {
        main.transmit(to, datagram, length);
      } else if (udp != null && attachment != null && attachment.reaches(to.getAddress())) {
        udp.transmit(to, datagram, length);
      }
    }

    void update(@Nullable LinkAttachment found, Executor background) {
      if (attachment != null && !attachment.holdsIn(found)) {
        detach();
        report(false, found == null ? "is absent, down or without an address" : "has changed");
      }
      if (found != null && udp == null) {
        udp = attach(found, background);
      }
      attachment = udp == null ? null : found;
      chooseDefaultLink();
      report(udp != null, found == null ? "is absent, down or without an address" : "is not ready");
    }

    /** An address that calls the link as well is answered there, and we dial only from there. */
    private boolean isForMain(InetSocketAddress to, byte[] datagram, int length) {
      return udp != null
          && main.lastReceivedNs(to) - RemoteAddress.QUIET_NS > udp.lastReceivedNs(to)
          && !(Endpoint.isHello(datagram, length) && main.isListed(to));
    }

    private @Nullable UdpTransport attach(LinkAttachment found, Executor background) {
      if (found.interfaceIndex() == 0 && found.source().equals(main.address().getAddress())) {
        return main;
      }
      UdpTransport opened = main.tryOpenLink(found, main.port());
      if (opened == null) {
        opened = main.tryOpenLink(found, 0);
        if (opened == null) {
          return null;
        }
        LOG.warn(
            "Link '{}' cannot have port {}, so it uses {}",
            spec.name(),
            main.port(),
            NetUtil.toSocketAddressString(opened.address()));
      }
      opened.start(new Inbound(opened, this), background);
      open.add(opened);
      return opened;
    }

    private void detach() {
      if (udp != null && udp != main) {
        open.remove(udp);
        udp.close();
      }
      udp = null;
      attachment = null;
    }

    private void report(boolean up, String whyDown) {
      if (up == reportedUp) {
        return;
      }
      reportedUp = up;
      if (up) {
        LOG.info("Link '{}' is up", spec.name());
      } else {
        LOG.warn("Link '{}' is down: {} {}", spec.name(), spec.source().text(), whyDown);
      }
      reader().onLinkChanged(number, up);
    }
  }

  /** Gives a link's number to what its sockets read. */
  private final class Inbound implements Reader {
    private final UdpTransport at;
    private final @Nullable LinkSockets link;

    Inbound(UdpTransport at, @Nullable LinkSockets link) {
      this.at = at;
      this.link = link;
    }

    @Override
    public void read(long nowNs, int only, InetSocketAddress from, byte[] datagram, int length) {
      lastRead = at;
      mainWasCalled |= link == null;
      reader().read(nowNs, link == null ? defaultLink : link.number, from, datagram, length);
    }

    @Override
    public void readComplete() {
      reader().readComplete();
    }
  }
}
