package dev.tactus.sim;

import dev.tactus.model.Prices;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.HostLink;
import dev.tactus.sim.world.Route;

/** Counts what passes between one of the sender's links and the receiver. */
final class LinkMeter {
  private final SimulatedLink link;
  private final Route out;
  private final Route back;
  private long datagramsBefore;
  private long bytesBefore;

  private LinkMeter(SimulatedLink link, Route out, Route back) {
    this.link = link;
    this.out = out;
    this.back = back;
  }

  /** Gives a sender the link, with its faults. Its next process is told of a named one. */
  static LinkMeter connect(SimulatedLink link, Host sender, Host receiver) {
    HostLink near = link.isNamed() ? sender.links().add(link.terms()) : sender.links().first();
    HostLink far = receiver.links().first();
    return new LinkMeter(
        link, near.to(far).faults(link.faults()), far.to(near).faults(link.returnFaults()));
  }

  void reset() {
    datagramsBefore = out.datagrams() + back.datagrams();
    bytesBefore = out.bytes() + back.bytes();
  }

  LinkUsage read(Prices prices) {
    return new LinkUsage(
        link.name(),
        out.datagrams() + back.datagrams() - datagramsBefore,
        out.bytes() + back.bytes() - bytesBefore,
        link.prices(prices));
  }
}
