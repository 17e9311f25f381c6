package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.sim.check.NumberedPayloads;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Failures that users of other transports report. */
class KnownFailuresTest extends TwoHostTestBase {
  private static final long HOUR = 3_600 * SECOND;

  @Test
  void aPeerThatRestartsUnnoticedIsResumedWith() {
    world.link(a, b, LOSSY);
    flow.poisson(500);
    world.runFor(2 * SECOND);
    b.start();
    world.runFor(200 * MILLISECOND);

    succeedWithin(2 * SECOND, flow);
    assertThat(events(a)).containsOnlyOnce(PeerEvent.RESTARTED);
  }

  @Test
  void anotherNodeAtADeadPeersAddressGetsNothingMeantForIt() {
    connect();
    b.crash();
    Host stranger = world.start("stranger");
    stranger.moveTo(b.address());
    List<TrackedMessage> waiting = flow.send(10);
    world.runFor(30 * SECOND);

    assertThat(waiting).noneMatch(TrackedMessage::arrived).noneMatch(TrackedMessage::ended);
    assertThat(stranger.endpoint().report()).isEmpty();
    assertThat(a.report(b).state()).isEqualTo(PeerState.SUSPECTED);
    b.moveTo(world.network().freshAddress());
    b.start();
    succeedWithin(5 * SECOND, flow);
  }

  @ParameterizedTest
  @ValueSource(strings = {"out", "back", "both"})
  void aPartitionOfHoursHealsByItself(String way) {
    connect();
    if (!way.equals("back")) {
      a.to(b).cut();
    }
    if (!way.equals("out")) {
      b.to(a).cut();
    }
    flow.steady(0.01);
    CostMeter meter = world.meter(a, b);
    world.runFor(3 * HOUR);
    world.heal(a, b);

    succeedWithin(3 * SECOND, flow);
    assertThat(meter.read().datagrams()).isLessThan(3 * 3 * 3_600);
    assertThat(events(a)).doesNotContain(PeerEvent.RESTARTED);
  }

  @ParameterizedTest
  @ValueSource(longs = {4, 6, 60, 8 * 3_600})
  void aNodeThatWasPausedSuspectsNobodyAndRecovers(long seconds) {
    for (long seed = SEED; seed < SEED + 4; seed++) {
      reset(seed);
      flow.poisson(100);
      world.runFor(2 * SECOND);
      flow.stop();
      flow.send(10);
      a.pause();
      world.runFor(seconds * SECOND);
      a.resume();
      flow.send(10);

      succeedWithin(SECOND, flow);
      world.runFor(10 * SECOND);
      assertThat(events(a)).as("seed %d", seed).containsExactly(PeerEvent.UP);
    }
  }

  @Test
  void largeDatagramsThatVanishAreSentSmaller() {
    a.start(withDatagrams("a", 8_972));
    b.start(withDatagrams("b", 8_972));
    flow.size(20_000).steady(50);
    world.runFor(10 * SECOND);
    assertThat(a.report(b).link().datagramSize()).isGreaterThan(8_000);
    a.to(b).mtu(1_300);
    world.runFor(SECOND);

    succeedWithin(4 * SECOND, flow);
    assertThat(a.report(b).link().datagramSize()).isBetween(1_200, 1_300);
  }

  @ParameterizedTest
  @EnumSource(StrategyKind.class)
  void aPathTooNarrowForTheUsualSizeGetsSmallerDatagramsStill(StrategyKind strategy) {
    var policy = new ChannelPolicy(Prices.BALANCED, strategy, true);
    a.start(new EndpointSettings("a", policy, 400 * MILLISECOND, 5 * SECOND, 1200, Limits.DEFAULT));
    connect();
    a.to(b).mtu(548);
    flow.size(1_100).send();
    succeedWithin(10 * SECOND, flow);
    flow.size(5_000).send(20);

    succeedWithin(15 * SECOND, flow);
  }

  @Test
  void aPathTooNarrowForAnyDataIsNamedAsTheCauseAndOnlyProbed() {
    connect();
    a.to(b).mtu(200);
    flow.size(5_000).send(20);
    TrackedMessage expiring = a.flow(b, "urgent").size(5_000).deadline(30 * SECOND).send();
    world.runFor(30 * SECOND);
    List<SimDatagram> sent = capture(a);
    world.runFor(60 * SECOND);

    assertThat(expiring.failure().detail()).contains("MTU");
    assertThat(a.report(b).trouble().text()).contains("MTU");
    assertThat(a.warnings()).isNotEmpty().allMatch(line -> line.contains("MTU"));
    assertThat(sent).filteredOn(one -> one.length() > 200).hasSizeBetween(1, 60);
    a.to(b).mtu(1_500);
    succeedWithin(10 * SECOND, flow);
    assertThat(a.report(b).trouble()).isNull();
  }

  @Test
  void aNewSourcePortIsFollowedWithNoLoss() {
    flow.size(1_000).steady(500);
    for (int i = 0; i < 5; i++) {
      world.runFor(SECOND);
      a.move();
    }
    world.runFor(SECOND);

    succeedWithin(SECOND, flow);
    assertThat(b.report(a).address()).isEqualTo(a.address());
    assertThat(flow.messages()).noneMatch(TrackedMessage::marked).allMatch(m -> m.waitMs() < 250);
    assertThat(events(b)).containsExactly(PeerEvent.UP);
  }

  @Test
  void anAnswerFromAnotherLocalAddressIsAccepted() {
    InetSocketAddress alias = b.alias();
    a.list("b", () -> alias).start();
    flow.steady(50);
    world.runFor(20 * SECOND);

    succeedWithin(SECOND, flow);
    assertThat(events(a)).containsExactly(PeerEvent.UP);
  }

  @Test
  void aHugeBacklogAndABlockedHandlerLeaveOthersTheirLatency() {
    Host absent = world.start("absent");
    Host slow = world.start("slow");
    a.to(slow).faults(CLEAN.withRate(2_000_000));
    absent.crash();
    a.list(absent).flow(absent, "bulk").size(10_000).send(2_000);
    a.list(slow).flow(slow, "bulk").size(10_000).send(2_000);
    b.handle("blocked", HandlerModel.STUCK);
    a.flow(b, "blocked").size(100).send(2_000);
    world.runFor(2 * SECOND);
    flow.poisson(50);
    world.runFor(20 * SECOND);
    flow.stop();
    world.runFor(SECOND);

    assertThat(flow.messages()).allMatch(message -> message.waitMs() < 15);
    assertThat(events(b)).containsExactly(PeerEvent.UP);
  }

  @Test
  void overloadCausesNoStormOfResendsAndFullSpeedReturns() {
    a.start(withPolicy("a", priced(Prices.REALTIME)));
    Bottleneck link = new Bottleneck(5e6, 50 * MILLISECOND);
    a.to(b).through(link);
    flow.size(1_000).budget(1 << 20).poisson(1.4 * 5e6 / 8_000);
    world.runFor(20 * SECOND);
    var traffic = a.report(b).traffic();
    long repeated = traffic.bytes().get(Purpose.REPEAT) + traffic.repair().bytesSent();

    assertThat(flow.bytesDelivered(0, 20 * SECOND) * 8 / 20.0).isGreaterThan(0.8 * 5e6);
    assertThat(repeated).isLessThan(a.to(b).bytes() / 10);
    assertThat(flow.refused()).isPositive();

    flow.poisson(100);
    world.runFor(6 * SECOND);
    assertThat(world.measure(a, b, 5 * SECOND).waitMs(0.99)).isLessThan(25);
    link.rate(20e6);
    flow.saturate(1 << 20);
    world.runFor(10 * SECOND);
    long endNs = world.nowNs();
    assertThat(flow.bytesDelivered(endNs - 5 * SECOND, endNs) * 8 / 5.0).isGreaterThan(0.8 * 20e6);
  }

  /** The edges are those of the sequence's encodings, and of an int. */
  @ParameterizedTest
  @ValueSource(ints = {6, 7, 8, 14, 16, 21, 30, 31, 32})
  void theOldestMessageMissingFromAFullWindowAtACountersEdgeIsRecovered(int bits) {
    b.start(withLimits("b", room(64_000)));
    flow.stored().skip((1L << bits) - 3).size(1_000);
    connect();
    a.to(b).dropIf(datagram -> carries(datagram, 1));
    List<TrackedMessage> window = flow.send(500);
    world.runFor(2 * SECOND);
    assertThat(window).noneMatch(TrackedMessage::arrived);
    a.to(b).dropIf(datagram -> false);

    succeedWithin(10 * SECOND, flow);
  }

  @Test
  void lossesAroundTheEdgesOfPacketNumbersAreRecovered() {
    AtomicInteger count = new AtomicInteger();
    a.to(b).dropIf(datagram -> nearAPowerOfTwo(count.incrementAndGet()));
    flow.size(1_100).atMost(70_000).saturate(256_000);
    world.runUntil(() -> flow.messages().size() == 70_000, 60 * SECOND);

    succeedWithin(SECOND, flow);
    assertThat(count).hasValueGreaterThan(1 << 16);
  }

  @Test
  void manyIdlePeersCostAlmostNoWork() {
    int peers = 200;
    for (int i = 0; i < peers; i++) {
      world.start("idle" + i).list(b).flow(b, "hello").send();
    }
    world.runFor(25 * SECOND);
    long before = b.polls();
    world.runFor(20 * SECOND);

    assertThat((b.polls() - before) / 20.0 / peers).as("wake-ups a peer and second").isLessThan(4);
    assertThat(b.endpoint().report()).allMatch(peer -> peer.state() == PeerState.UP);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void twoNodesThatDialAndRestartAtOnceKeepOneSessionAndLoseNothing(boolean lossy) {
    for (long seed = SEED; seed < SEED + 25; seed++) {
      reset(seed);
      world.link(a, b, lossy ? LOSSY : CLEAN);
      Flow back = b.list(a).flow(a, "replies");
      List<SimDatagram> sent = capture(a);
      for (int life = 1; life <= 3; life++) {
        flow.send(20);
        back.send(20);
        succeedWithin(5 * SECOND, flow, back);
        world.runFor(5 * SECOND);
        sent.clear();
        world.runFor(10 * SECOND);

        assertThat(sent).isNotEmpty().allMatch(one -> one.bytes()[0] == (byte) Envelope.PACKET);
        assertThat(sent.stream().map(KnownFailuresTest::connectionId).distinct()).hasSize(1);
        assertThat(events(a)).filteredOn(event -> event == PeerEvent.UP).hasSize(life);
        a.start();
        b.start();
      }
    }
  }

  /** Whether a datagram holds the start of a message. */
  private static boolean carries(SimDatagram datagram, int number) {
    return new String(datagram.bytes(), ISO_8859_1)
        .contains(new String(NumberedPayloads.of(number, 12), ISO_8859_1));
  }

  private static long connectionId(SimDatagram packet) {
    return ByteBuffer.wrap(packet.bytes()).getLong(1);
  }

  private static boolean nearAPowerOfTwo(int count) {
    return count > 32 && count + 4 - Integer.highestOneBit(count + 4) < 8;
  }
}
