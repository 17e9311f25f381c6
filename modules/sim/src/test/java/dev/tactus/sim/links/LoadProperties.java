package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.List;
import java.util.random.RandomGenerator;

/** What must hold on any link, for a link, load and prices that the world's seed picks. */
public final class LoadProperties {
  private static final List<Prices> PRESETS =
      List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED);
  private static final int LOOKS = 100;

  private LoadProperties() {}

  /**
   * A load that fits the link builds no lasting queue: the link's queue often falls to two
   * datagrams, and the sender often has nothing overdue.
   */
  public static void fittingLoadBuildsNoQueue(World world) {
    RandomGenerator random = world.random();
    LinkKind kind = LinkKind.values()[random.nextInt(LinkKind.values().length)];
    TransferFixture transfer =
        TransferFixture.in(world, "", PRESETS.get(random.nextInt(PRESETS.size())));
    LinkKind.Drawn link = kind.join(world, transfer.a(), transfer.b(), world::after);
    int size = (int) LinkKind.logUniform(random, 100, kind == LinkKind.NARROWBAND ? 500 : 4000);
    LinkSpec plain = new LinkSpec(link.bitsPerSecond(), 0, 0, 0);
    double perSecond = Math.min(100, plain.messagesPerSecond(random.nextDouble(0.1, 0.6), size));
    Flow flow = transfer.flow().size(size).poisson(perSecond);
    double spanMs = Math.max(10_000, Math.max(100_000 / perSecond, 40 * link.roundTripMs()));
    world.runFor(20 * SECOND + Time.fromMs(2 * spanMs));
    int first = flow.messages().size();
    int shortQueues = 0;
    for (int look = 0; look < LOOKS; look++) {
      world.runFor(Time.fromMs(spanMs / LOOKS));
      long backlogNs = link.out().backlogNs(world.nowNs());
      shortQueues += Time.toMs(backlogNs) <= plain.transmissionMs(3000) ? 1 : 0;
    }
    List<TrackedMessage> sent = List.copyOf(flow.messages().subList(first, flow.messages().size()));
    world.runFor(Time.fromMs(spanMs));
    double[] waitsMs = sent.stream().mapToDouble(TrackedMessage::waitMs).sorted().toArray();
    // At worst a batch is gathered, resent twice and overtaken, behind a few others.
    double fairMs = 2.5 * link.roundTripMs() + 8 * plain.transmissionMs(size) + 500;
    String what =
        kind
            + " of "
            + link.bitsPerSecond()
            + " bit/s and "
            + link.roundTripMs()
            + " ms, "
            + perSecond
            + "/s of "
            + size
            + " bytes: ";
    require(shortQueues >= LOOKS / 4, what + "a queue stood in " + (LOOKS - shortQueues) + "%");
    double quickMs = waitsMs[waitsMs.length / 4];
    require(quickMs <= fairMs, what + "three in four messages waited over " + quickMs + " ms");
  }

  /**
   * Light senders that fill half of one link settle after an outage: their copies do not fill it.
   */
  public static void lightSendersSettle(World world) {
    RandomGenerator random = world.random();
    double rate = LinkKind.logUniform(random, 2e5, 5e5);
    double roundTripMs = LinkKind.logUniform(random, 20, 200);
    LinkSpec link =
        random.nextBoolean()
            ? LinkSpec.deep(rate, roundTripMs, 0)
            : LinkSpec.shallow(rate, roundTripMs, 0);
    int count = (int) LinkKind.logUniform(random, 2, 20);
    Prices prices = PRESETS.get(random.nextInt(2));
    LightSenders senders = new LightSenders(world, link, count, 0.5, 200, prices);
    LightSenders.Figures figures = senders.run(10).outage(3).run(15).measure(20);
    String what = count + " senders on " + link + ": " + figures;
    require(figures.dropped() <= 0.05, what + " still overflow the queue");
    require(figures.meanWaitMs() <= 3 * link.pathDelayMs(200), what + " still queue");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
