package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.sim.budget.BudgetProperties;
import dev.tactus.sim.links.LoadProperties;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.HandlerModel;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;

/**
 * One seed of the swarm: a phase of faults, and then one without, in which every send must end and
 * the nodes must go quiet.
 */
public final class SwarmRun {
  /** After the faults, some send must end this often. A stalled peer keeps its room for 20 s. */
  private static final long STALL_NS = 30 * SECOND;

  private static final long SETTLE_NS = 22 * SECOND;
  private static final long QUIET_NS = 4 * SECOND;

  /** In that time, each end of an idle path may send a ping a second, and get its ack. */
  private static final int IDLE_PINGS = 10;

  /** A steady load takes long to run, so only this share of the seeds adds one. */
  private static final double LOAD_RUNS = 0.01;

  /** No run restores a snapshot, and only competing peers share a name. */
  private static final Pattern FALSE_ALARM =
      Pattern.compile("earlier state|^[a-d]: two live nodes|this node's name");

  private final World world;
  private final RandomChoices choices;
  private final long faultPhaseNs;
  private final RandomCluster cluster;
  private final RandomLinks links;
  private final FaultSchedule faults;

  public SwarmRun(World world) {
    this.world = world;
    choices = new RandomChoices(world.random());
    faultPhaseNs =
        choices.chance(0.7)
            ? choices.logUniformNs(300, 10_000)
            : choices.logUniformNs(10_000, 60_000);
    cluster = new RandomCluster(world, choices, faultPhaseNs);
    cluster.addBudgets(new RandomChoices(new SplittableRandom(faultPhaseNs)));
    links = new RandomLinks(world, new RandomChoices(new SplittableRandom(-faultPhaseNs)), cluster);
    faults = new FaultSchedule(world, choices, cluster);
  }

  /** Runs to the end, or throws at the first thing that is wrong. */
  public void run() {
    faults.begin(faultPhaseNs);
    links.begin(faultPhaseNs);
    world.runFor(faultPhaseNs);
    world.log("swarm", "ends the faults", "");
    cluster.flowEnds.forEach(ends -> ends.flow().stop());
    faults.end();
    links.end();
    checkProgressBesideStuckChannels();
    cluster.flowEnds.stream()
        .filter(SwarmRun::isStuck)
        .forEach(ends -> ends.receiver().handle(ends.channel(), HandlerModel.INSTANT));
    finish(cluster.flowEnds);
    checkProgressAmongCompetingPeers();
    checkLongPartition();
    sendOneMoreEach();
    requireQuiet();
    if (choices.chance(LOAD_RUNS)) {
      LoadProperties.fittingLoadBuildsNoQueue(new World(choices.below(Long.MAX_VALUE)));
    }
    if (choices.chance(LOAD_RUNS / 4)) {
      LoadProperties.lightSendersSettle(new World(choices.below(Long.MAX_VALUE)));
    }
    if (choices.chance(LOAD_RUNS / 2)) {
      BudgetProperties.noPeriodExceedsTheBudget(choices.below(Long.MAX_VALUE));
    }
  }

  /** Returns how many messages were sent. */
  public long messages() {
    return cluster.flowEnds.stream().mapToLong(ends -> ends.flow().messages().size()).sum();
  }

  /** Returns how many lost datagrams the processes that still run have recovered from repair. */
  public long recovered() {
    return cluster.hosts.stream()
        .filter(Host::isUp)
        .flatMap(host -> host.endpoint().report().stream())
        .mapToLong(peer -> peer.traffic().repair().recoveredHere())
        .sum();
  }

  /** Returns how many datagrams were sent. */
  public long datagrams() {
    return cluster.hosts.stream()
        .flatMap(
            from ->
                cluster.hosts.stream()
                    .filter(to -> to != from)
                    .flatMap(to -> from.links().to(to).stream()))
        .mapToLong(route -> route.datagrams())
        .sum();
  }

  /** Channels whose handlers work must finish while the others are still stuck. */
  private void checkProgressBesideStuckChannels() {
    finish(cluster.flowEnds.stream().filter(ends -> !mayBeHeldUp(ends)).toList());
  }

  private void finish(List<RandomCluster.FlowEnds> flowEnds) {
    boolean moving = true;
    while (moving && open(flowEnds) > 0) {
      int before = open(cluster.flowEnds);
      moving = world.runUntil(() -> open(cluster.flowEnds) < before, STALL_NS);
    }
    List<String> channels = flowEnds.stream().map(RandomCluster.FlowEnds::channel).toList();
    world.requireEnded(sent -> channels.contains(sent.spec().channel()));
  }

  private static int open(List<RandomCluster.FlowEnds> flowEnds) {
    int open = 0;
    for (RandomCluster.FlowEnds ends : flowEnds) {
      open += ends.flow().open();
    }
    return open;
  }

  /** Stuck channels leave others a share of the room, but no slot, nor room for a huge message. */
  private boolean mayBeHeldUp(RandomCluster.FlowEnds ends) {
    long stuck =
        cluster.flowEnds.stream()
            .filter(t -> t.receiver() == ends.receiver() && isStuck(t))
            .count();
    Limits limits = ends.receiver().settings().limits();
    int largest = ends.flow().messages().stream().mapToInt(TrackedMessage::size).max().orElse(0);
    boolean cramped =
        limits.channels() < Limits.DEFAULT.channels()
            || largest + Limits.BOOKKEEPING_BYTES > limits.peerBytes() >> (3 * stuck);
    return isStuck(ends) || (stuck > 0 && cramped);
  }

  private static boolean isStuck(RandomCluster.FlowEnds ends) {
    HandlerModel handler = ends.receiver().handlerOf(ends.channel());
    return handler.equals(HandlerModel.STUCK) || handler.equals(HandlerModel.ABSENT);
  }

  /** A live pair with room makes progress, whatever other peers do. */
  private void checkProgressAmongCompetingPeers() {
    List<RandomCluster.FlowEnds> fit =
        cluster.flowEnds.stream().filter(t -> CompetingPeers.fits(t.receiver())).toList();
    if (fit.isEmpty()) {
      return;
    }
    RandomCluster.FlowEnds ends = choices.oneOf(fit);
    CompetingPeers competitors = new CompetingPeers(world, choices, ends.receiver());
    competitors.start();
    int largest =
        Math.min(
            ends.sender().settings().limits().messageBytes(),
            ends.receiver().settings().limits().largestAcceptable());
    ends.receiver().handle(ends.channel(), HandlerModel.INSTANT);
    withoutDeadline(ends)
        .size(choices.chance(0.5) ? largest : (int) choices.logUniform(4, largest))
        .send();
    requireProgress(List.of(ends.flow()), () -> arrivedBytes(ends));
    requireProgress(competitors.stop(), () -> 0);
    competitors.leave();
  }

  private static long arrivedBytes(RandomCluster.FlowEnds ends) {
    return ends.sender().report(ends.receiver()).messages().arrivedBytes();
  }

  /** Some send of these flows must end, or more of one arrive, until all have ended. */
  private void requireProgress(List<Flow> flows, LongSupplier arrivedBytes) {
    IntSupplier open = () -> flows.stream().mapToInt(Flow::open).sum();
    long mostArrived = 0;
    for (int before = open.getAsInt(); before > 0; before = open.getAsInt()) {
      int stalledAt = before;
      if (!world.runUntil(() -> open.getAsInt() < stalledAt, STALL_NS)) {
        require(arrivedBytes.getAsLong() > mostArrived, "a live pair with room makes no progress");
        mostArrived = arrivedBytes.getAsLong();
      }
    }
  }

  /** A silence that ends the session, amid messages, loses and repeats none of them. */
  private void checkLongPartition() {
    if (choices.chance(0.03)) {
      RandomCluster.FlowEnds ends = choices.oneOf(cluster.flowEnds);
      withoutDeadline(ends).size(900).send(choices.between(1, 20));
      world.runFor(choices.logUniformNs(0.1, 1_000));
      world.partition(ends.sender(), ends.receiver());
      world.runFor(choices.logUniformNs(110_000, 140_000));
      world.heal(ends.sender(), ends.receiver());
      finish(cluster.flowEnds);
    }
  }

  private static Flow withoutDeadline(RandomCluster.FlowEnds ends) {
    return ends.flow().deadline(Long.MAX_VALUE).worth(Double.POSITIVE_INFINITY).withHeaders(false);
  }

  /** No slot, credit or session may have been lost for good. */
  private void sendOneMoreEach() {
    for (RandomCluster.FlowEnds ends : cluster.flowEnds) {
      ends.receiver().handle(ends.channel(), HandlerModel.INSTANT);
      TrackedMessage last = withoutDeadline(ends).size(100).send();
      finish(cluster.flowEnds);
      require(last.succeeded(), last + " failed after the faults ended: " + last.failure());
    }
  }

  private void requireQuiet() {
    world.runFor(SETTLE_NS);
    long before = dataDatagrams();
    long datagramsBefore = datagrams();
    long quietFromNs = world.nowNs();
    long allowance = idleAllowance();
    world.runFor(QUIET_NS);
    require(dataDatagrams() == before, "data is still sent when all is confirmed");
    long idle = datagrams() - datagramsBefore;
    require(idle <= allowance, "idle nodes sent " + idle + " datagrams in 4 s");
    for (Host host : cluster.hosts) {
      require(
          host.endpoint().dropped(DropReason.VIOLATION) == 0,
          host + " reported a violation by a correct peer");
      for (String warning : host.warnings()) {
        require(!FALSE_ALARM.matcher(warning).find(), host + " warned that " + warning);
      }
      for (Host.PeerChange notice : host.peerChanges()) {
        require(notice.atNs() < quietFromNs, host + " reported a peer event while idle: " + notice);
      }
      for (PeerReport peer : host.endpoint().report()) {
        PeerReport.Messages open = peer.messages();
        require(open.unconfirmed() + open.unconfirmedBytes() == 0, host + " still counts " + open);
      }
    }
    for (RandomCluster.FlowEnds ends : cluster.flowEnds) {
      require(
          ends.sender().report(ends.receiver()).state() == PeerState.UP,
          ends.sender() + " still suspects " + ends.receiver());
      Trouble trouble = ends.sender().report(ends.receiver()).trouble();
      require(trouble == null, ends.sender() + " still reports " + trouble);
    }
  }

  /**
   * Idle nodes beat as they were pinned to, as the run's failures make it cheapest, or at most 20
   * times within their detection time.
   */
  private long idleAllowance() {
    long shortestNs =
        cluster.hosts.stream()
            .map(Host::settings)
            .flatMap(s -> List.of(s.pinnedPeriodNs(), s.detectWithinNs() / 20).stream())
            .filter(periodNs -> periodNs > 0)
            .min(Long::compare)
            .orElseThrow();
    for (Host host : cluster.hosts) {
      for (PeerReport peer : host.endpoint().report()) {
        if (peer.bill().reason().contains("with a failure every")) {
          shortestNs = Math.min(shortestNs, Time.fromMs(peer.link().requestedHeartbeatMs()));
        }
      }
    }
    int routes = cluster.hosts.size() * (cluster.hosts.size() - 1);
    return 2 * routes * (QUIET_NS / shortestNs + 1) + IDLE_PINGS * openPaths();
  }

  /** The ends of paths that have another beside them. */
  private long openPaths() {
    return cluster.hosts.stream()
        .flatMap(host -> host.endpoint().report().stream())
        .mapToLong(
            peer -> peer.paths().stream().filter(p -> p.state() != PathReport.State.CLOSED).count())
        .filter(count -> count > 1)
        .sum();
  }

  private long dataDatagrams() {
    return cluster.hosts.stream()
        .flatMap(host -> host.endpoint().report().stream())
        .map(peer -> peer.traffic().datagrams())
        .mapToLong(
            counts ->
                counts.getOrDefault(Purpose.FIRST_SEND, 0L)
                    + counts.getOrDefault(Purpose.REPEAT, 0L)
                    + counts.getOrDefault(Purpose.REPAIR, 0L))
        .sum();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
