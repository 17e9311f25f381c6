package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.wire.Envelope;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Handshakes over links that are slow or narrow. */
class SlowHandshakeTest extends TwoHostTestBase {
  @ParameterizedTest
  @ValueSource(ints = {11, 25, 100})
  void theFirstMessageArrivesAfterOneAndAHalfRoundTrips(int seconds) {
    startApart(seconds * 1000);
    TrackedMessage first = flow.send();

    assertThat(world.runUntil(first::arrived, seconds * 1500 * MILLISECOND + SECOND)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"20, 0, 0", "20, 2, 2", "11000, 0, 0", "11000, 3, 0", "11000, 0, 3", "1500, 9, 9"})
  void bothSidesKnowTheRoundTripHoweverManyHellosItTook(int ms, int hellosLost, int welcomesLost) {
    startApart(ms);
    AtomicInteger hellos = new AtomicInteger();
    AtomicInteger welcomes = new AtomicInteger();
    a.to(b).dropIf(one -> is(one, Envelope.HELLO) && hellos.incrementAndGet() <= hellosLost);
    b.to(a).dropIf(one -> is(one, Envelope.WELCOME) && welcomes.incrementAndGet() <= welcomesLost);
    world.runUntil(() -> events(b).contains(PeerEvent.UP), 60 * SECOND);

    assertThat(2 * a.report(b).link().oneWayDelayMs()).isCloseTo(ms, within(1.0));
    assertThat(2 * b.report(a).link().oneWayDelayMs()).isCloseTo(ms, within(1.0));
  }

  @Test
  void hellosAndWelcomesNeverQueueOnTheNarrowestLink() {
    startApart(11_000);
    List.of(a, b).forEach(host -> host.keys(List.of(new byte[32])));
    Bottleneck out = new Bottleneck(4_800, 60 * SECOND);
    Bottleneck back = new Bottleneck(4_800, 60 * SECOND);
    a.to(b).through(out);
    b.to(a).through(back);
    AtomicLong longestNs = new AtomicLong();
    world
        .network()
        .tap(
            one -> {
              long queueNs = (one.from() == a ? out : back).backlogNs(world.nowNs());
              longestNs.accumulateAndGet(is(one, Envelope.PACKET) ? 0 : queueNs, Math::max);
            });

    assertThat(world.runUntil(() -> events(b).contains(PeerEvent.UP), 18 * SECOND)).isTrue();
    assertThat(longestNs).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1_500, 11_000})
  void aHandshakeStaysOpenWhileTheNextAddressIsTried(int ms) {
    startApart(ms);
    InetSocketAddress dead = world.network().freshAddress();
    a.list("b", () -> dead).start();
    for (int i = 0; i < 40; i++) {
      InetSocketAddress found = i % 2 == 0 ? b.address() : dead;
      world.after(
          (4_000 + i * 1_100) * MILLISECOND,
          () -> a.call((endpoint, nowNs) -> endpoint.resolved(nowNs, "b", found)));
    }
    TrackedMessage first = flow.send();

    assertThat(world.runUntil(first::arrived, 8 * SECOND + ms * 3 / 2 * MILLISECOND)).isTrue();
  }

  private void startApart(int roundTripMs) {
    world.link(a, b, Faults.parse("delay=" + roundTripMs / 2 + "ms"));
    for (Host host : List.of(a, b)) {
      long patienceNs = Math.max(5 * SECOND, 6 * roundTripMs * MILLISECOND);
      host.start(
          new EndpointSettings(
              host.name(), ChannelPolicy.DEFAULT, 0, patienceNs, 1200, Limits.DEFAULT));
    }
  }

  private static boolean is(SimDatagram datagram, int kind) {
    return datagram.bytes()[0] == (byte) kind;
  }
}
