package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Route;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.List;

/** A sender {@code a} with one flow to {@code b}, on an Ethernet-sized path. */
record TransferFixture(World world, Host a, Host b, Flow flow) {
  static final long SEED = Long.getLong("tactus.seed", 1);
  private static final int MTU = 1472;

  /** How long a transfer took, and the IP bytes that it sent for each of payload. */
  record Result(double seconds, double bytes) {}

  static TransferFixture over(LinkSpec link, Prices prices) {
    System.out.println("seed " + SEED + " on " + link);
    TransferFixture transfer = in(new World(SEED), "", prices);
    link.join(transfer.a, transfer.b);
    return transfer;
  }

  static TransferFixture in(World world, String suffix, Prices prices) {
    Host a = world.start(settings("a" + suffix, prices));
    Host b = world.start(settings("b" + suffix, prices));
    a.to(b).mtu(MTU);
    b.to(a).mtu(MTU);
    return new TransferFixture(world, a, b, a.list(b).flow(b, "c"));
  }

  /** Connects with one small message, and then sends so many messages at once. */
  Result send(int messages, int size) {
    flow.size(5).send();
    world.settle(120 * SECOND);
    world.runFor(SECOND);
    long startNs = world.nowNs();
    long before = sentBytes();
    List<TrackedMessage> sent = flow.size(size).send(messages);
    world.settle(3600 * SECOND);
    Result result =
        new Result(
            Time.toMs(sent.get(messages - 1).readyNs() - startNs) / 1000,
            (sentBytes() - before) / ((double) messages * size));
    System.out.println("  " + result);
    return result;
  }

  CostMeter.Reading measureAfter(int warmUpSeconds, int seconds) {
    world.runFor(warmUpSeconds * SECOND);
    CostMeter.Reading reading = world.measure(a, b, seconds * SECOND);
    System.out.printf("  mean wait %.1f ms. %s%n", reading.meanWaitMs(), report().bill().reason());
    return reading;
  }

  PeerReport report() {
    return a.report(b);
  }

  Route out() {
    return a.to(b);
  }

  long sentBytes() {
    return a.to(b).bytes() + a.to(b).datagrams() * Bottleneck.HEADER_BYTES;
  }

  /** The payload that came since then, in bit/s. */
  double goodputSince(long fromNs) {
    return flow.bytesDelivered(fromNs, world.nowNs()) * 8.0 * SECOND / (world.nowNs() - fromNs);
  }

  private static EndpointSettings settings(String name, Prices prices) {
    EndpointSettings usual = LinkCase.settings(name, prices, null);
    return new EndpointSettings(
        name, usual.policy(), 0, usual.detectWithinNs(), 65_000, Limits.DEFAULT);
  }
}
