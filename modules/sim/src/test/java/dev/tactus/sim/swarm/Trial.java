package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.sim.links.LoadProperties;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Handler;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Message;
import dev.tactus.sim.world.World;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;

/** One run of the swarm: a storm, then a calm in which all must be delivered and go quiet. */
public final class Trial {
  /** In the calm, some send must end this often. A stalled peer keeps its room for 20 s. */
  private static final long STALL_NS = 30 * SECOND;

  private static final long COOLING_NS = 22 * SECOND;
  private static final long QUIET_NS = 4 * SECOND;

  /** A steady load takes long to run, so only this share of the seeds adds one. */
  private static final double LOAD_RUNS = 0.01;

  /** No run restores a snapshot, and only a crowd has twins. */
  private static final Pattern FALSE_ALARM =
      Pattern.compile("earlier state|^[a-d]: two live nodes|this node's name");

  private final World world;
  private final Dice dice;
  private final long stormNs;
  private final Cast cast;
  private final Storm storm;

  public Trial(World world) {
    this.world = world;
    dice = new Dice(world.random());
    stormNs = dice.chance(0.7) ? dice.spreadNs(300, 10_000) : dice.spreadNs(10_000, 60_000);
    cast = new Cast(world, dice, stormNs);
    storm = new Storm(world, dice, cast);
  }

  /** Runs to the end, or throws at the first thing that is wrong. */
  public void run() {
    storm.begin(stormNs);
    world.runFor(stormNs);
    world.note("swarm", "ends the faults", "");
    cast.talks.forEach(talk -> talk.flow().stop());
    storm.end();
    passStuckChannels();
    cast.talks.stream()
        .filter(Trial::isStuck)
        .forEach(talk -> talk.receiver().handle(talk.channel(), Handler.INSTANT));
    finish(cast.talks);
    passCrowd();
    outlastSilence();
    sendOneMoreEach();
    requireQuiet();
    if (dice.chance(LOAD_RUNS)) {
      LoadProperties.fittingLoadBuildsNoQueue(new World(dice.before(Long.MAX_VALUE)));
    }
    if (dice.chance(LOAD_RUNS / 4)) {
      LoadProperties.lightSendersSettle(new World(dice.before(Long.MAX_VALUE)));
    }
  }

  /** Returns how many messages were sent. */
  public long messages() {
    return cast.talks.stream().mapToLong(talk -> talk.flow().messages().size()).sum();
  }

  /** Returns how many datagrams were sent. */
  public long datagrams() {
    return cast.hosts.stream()
        .flatMap(from -> cast.hosts.stream().filter(to -> to != from).map(from::to))
        .mapToLong(route -> route.datagrams())
        .sum();
  }

  /** Channels whose handlers work must finish while the others are still stuck. */
  private void passStuckChannels() {
    finish(cast.talks.stream().filter(talk -> !mayBeHeldUp(talk)).toList());
  }

  private void finish(List<Cast.Talk> talks) {
    boolean moving = true;
    while (moving && open(talks) > 0) {
      int before = open(cast.talks);
      moving = world.runUntil(() -> open(cast.talks) < before, STALL_NS);
    }
    List<String> channels = talks.stream().map(Cast.Talk::channel).toList();
    world.requireEnded(sent -> channels.contains(sent.lane().channel()));
  }

  private static int open(List<Cast.Talk> talks) {
    int open = 0;
    for (Cast.Talk talk : talks) {
      open += talk.flow().open();
    }
    return open;
  }

  /** Stuck channels leave others a share of the room, but no slot, nor room for a huge message. */
  private boolean mayBeHeldUp(Cast.Talk talk) {
    long stuck =
        cast.talks.stream().filter(t -> t.receiver() == talk.receiver() && isStuck(t)).count();
    Limits limits = talk.receiver().settings().limits();
    int largest = talk.flow().messages().stream().mapToInt(Message::size).max().orElse(0);
    boolean cramped =
        limits.channels() < Limits.DEFAULT.channels()
            || largest + Limits.BOOKKEEPING_BYTES > limits.peerBytes() >> (3 * stuck);
    return isStuck(talk) || (stuck > 0 && cramped);
  }

  private static boolean isStuck(Cast.Talk talk) {
    Handler handler = talk.receiver().handlerOf(talk.channel());
    return handler.equals(Handler.STUCK) || handler.equals(Handler.ABSENT);
  }

  /** A live pair with room makes progress, whatever other peers do. */
  private void passCrowd() {
    List<Cast.Talk> fit = cast.talks.stream().filter(t -> Crowd.fits(t.receiver())).toList();
    if (fit.isEmpty()) {
      return;
    }
    Cast.Talk talk = dice.oneOf(fit);
    Crowd crowd = new Crowd(world, dice, talk.receiver());
    crowd.gather();
    int largest =
        Math.min(
            talk.sender().settings().limits().messageBytes(),
            talk.receiver().settings().limits().largestAcceptable());
    talk.receiver().handle(talk.channel(), Handler.INSTANT);
    patiently(talk).size(dice.chance(0.5) ? largest : (int) dice.spread(4, largest)).send();
    requireProgress(List.of(talk.flow()), () -> arrivedBytes(talk));
    requireProgress(crowd.stop(), () -> 0);
    crowd.leave();
  }

  private static long arrivedBytes(Cast.Talk talk) {
    return talk.sender().report(talk.receiver()).messages().arrivedBytes();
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
  private void outlastSilence() {
    if (dice.chance(0.03)) {
      Cast.Talk talk = dice.oneOf(cast.talks);
      patiently(talk).size(900).send(dice.between(1, 20));
      world.runFor(dice.spreadNs(0.1, 1_000));
      world.partition(talk.sender(), talk.receiver());
      world.runFor(dice.spreadNs(110_000, 140_000));
      world.heal(talk.sender(), talk.receiver());
      finish(cast.talks);
    }
  }

  private static Flow patiently(Cast.Talk talk) {
    return talk.flow().deadline(Long.MAX_VALUE).worth(Double.POSITIVE_INFINITY);
  }

  /** No slot, credit or session may have been lost for good. */
  private void sendOneMoreEach() {
    for (Cast.Talk talk : cast.talks) {
      talk.receiver().handle(talk.channel(), Handler.INSTANT);
      Message last = patiently(talk).size(100).send();
      finish(cast.talks);
      require(last.succeeded(), last + " failed in the calm: " + last.failure());
    }
  }

  private void requireQuiet() {
    world.runFor(COOLING_NS);
    long before = dataDatagrams();
    long datagramsBefore = datagrams();
    long quietFromNs = world.nowNs();
    world.runFor(QUIET_NS);
    require(dataDatagrams() == before, "data is still sent when all is confirmed");
    long idle = datagrams() - datagramsBefore;
    require(idle <= idleAllowance(), "idle nodes sent " + idle + " datagrams in 4 s");
    for (Host host : cast.hosts) {
      require(host.endpoint().dropped(DropReason.VIOLATION) == 0, host + " accused an honest peer");
      for (String warning : host.warnings()) {
        require(!FALSE_ALARM.matcher(warning).find(), host + " warned that " + warning);
      }
      for (Host.Notice notice : host.notices()) {
        require(notice.atNs() < quietFromNs, host + " changed its mind in the calm: " + notice);
      }
      for (PeerReport peer : host.endpoint().report()) {
        PeerReport.Messages open = peer.messages();
        require(open.unconfirmed() + open.unconfirmedBytes() == 0, host + " still counts " + open);
      }
    }
    for (Cast.Talk talk : cast.talks) {
      require(
          talk.sender().report(talk.receiver()).state() == PeerState.UP,
          talk.sender() + " still suspects " + talk.receiver());
      Trouble trouble = talk.sender().report(talk.receiver()).trouble();
      require(trouble == null, talk.sender() + " still reports " + trouble);
    }
  }

  /** Idle nodes beat as they were pinned to, or at most 20 times within their detection time. */
  private long idleAllowance() {
    long shortestNs =
        cast.hosts.stream()
            .map(Host::settings)
            .flatMap(s -> List.of(s.pinnedPeriodNs(), s.detectWithinNs() / 20).stream())
            .filter(periodNs -> periodNs > 0)
            .min(Long::compare)
            .orElseThrow();
    int routes = cast.hosts.size() * (cast.hosts.size() - 1);
    return 2 * routes * (QUIET_NS / shortestNs + 1);
  }

  private long dataDatagrams() {
    return cast.hosts.stream()
        .flatMap(host -> host.endpoint().report().stream())
        .map(peer -> peer.traffic().datagrams())
        .mapToLong(
            counts ->
                counts.getOrDefault(Purpose.FIRST_SEND, 0L)
                    + counts.getOrDefault(Purpose.REPEAT, 0L))
        .sum();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
