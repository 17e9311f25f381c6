package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.model.Prices;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.List;

/** Light senders behind one link, which together fill a share of it. */
final class LightSenders {
  private final World world;
  private final Host hub;
  private final Bottleneck out;
  private final List<Host> senders = new ArrayList<>();
  private final List<Flow> flows = new ArrayList<>();

  /** The share of the senders' datagrams that the queue dropped, and their messages' mean wait. */
  record Figures(double dropped, double meanWaitMs) {}

  LightSenders(
      World world, LinkSpec link, int count, double load, int messageBytes, Prices prices) {
    this.world = world;
    hub = world.start(LinkCase.settings("hub", prices, null));
    out = link.bottleneck();
    Bottleneck back = link.bottleneck();
    for (int i = 0; i < count; i++) {
      Host sender = world.start(LinkCase.settings("s" + i, prices, null));
      sender.to(hub).through(out).faults(link.faults());
      hub.to(sender).through(back).faults(link.faults());
      senders.add(sender);
      double perSecond = link.messagesPerSecond(load, messageBytes) / count;
      flows.add(sender.list(hub).flow(hub, "c").size(messageBytes).poisson(perSecond));
    }
  }

  LightSenders run(int seconds) {
    world.runFor(seconds * SECOND);
    return this;
  }

  LightSenders outage(int seconds) {
    senders.forEach(sender -> world.partition(sender, hub));
    run(seconds);
    senders.forEach(sender -> world.heal(sender, hub));
    return this;
  }

  Figures measure(int seconds) {
    long fromNs = world.nowNs();
    long drops = out.drops();
    long datagrams = datagrams();
    run(seconds);
    long toNs = world.nowNs();
    double dropped = (out.drops() - drops) / (double) (datagrams() - datagrams);
    run(5);
    double meanWaitMs =
        flows.stream()
            .flatMap(flow -> flow.messages().stream())
            .filter(message -> message.sentNs() >= fromNs && message.sentNs() < toNs)
            .mapToDouble(TrackedMessage::waitMs)
            .average()
            .orElseThrow();
    return new Figures(dropped, meanWaitMs);
  }

  private long datagrams() {
    return senders.stream().mapToLong(sender -> sender.to(hub).datagrams()).sum();
  }
}
