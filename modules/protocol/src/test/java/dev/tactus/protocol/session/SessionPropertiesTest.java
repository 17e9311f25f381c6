package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.TestSeeds;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class SessionPropertiesTest {
  @Property(seed = TestSeeds.FIXED)
  void theReplayWindowAcceptsExactlyWhatIsNewAndWithinItsSpan(
      @ForAll @LongRange(max = WireWriter.MAX_VARINT / 2) long first,
      @ForAll("steps") List<Integer> steps) {
    ReplayWindow window = new ReplayWindow();
    Set<Long> seen = new HashSet<>();
    long largest = first;
    assertThat(window.accept(first)).isEqualTo(seen.add(first));
    for (int step : steps) {
      long number = Math.max(0, largest + step);
      boolean expected = largest - number <= ReplayWindow.SPAN && seen.add(number);
      assertThat(window.accept(number)).as("number %d", number).isEqualTo(expected);
      largest = Math.max(largest, number);
    }
  }

  /** Near the largest number, at the window's edge, a whole ring away, and anywhere. */
  @Provide
  Arbitrary<List<Integer>> steps() {
    Arbitrary<Integer> anchors =
        Arbitraries.of(0, 0, 64, -64, -ReplayWindow.SPAN, ReplayWindow.SPAN, 8192, -8192);
    Arbitrary<Integer> near = anchors.flatMap(at -> Arbitraries.integers().between(at - 2, at + 2));
    return Arbitraries.oneOf(near, Arbitraries.integers().between(-9000, 20_000)).list();
  }

  @Property(seed = TestSeeds.FIXED)
  void anAllowanceGivesItsRateAndASecondsWorthMore(
      @ForAll @IntRange(min = 2, max = 50) int perSecond,
      @ForAll List<@IntRange(max = 300) Integer> pausesMs) {
    RateLimiter allowance = new RateLimiter(perSecond);
    long nowNs = 0;
    int taken = 0;
    for (int pauseMs : pausesMs) {
      while (allowance.tryAcquire(nowNs)) {
        taken++;
      }
      long due = perSecond + nowNs * perSecond / Time.SECOND;
      assertThat((long) taken).isBetween(due - 1, due + 1);
      nowNs += pauseMs * Time.MILLISECOND;
    }
  }

  @Property(seed = TestSeeds.FIXED, edgeCases = EdgeCasesMode.NONE)
  void handshakeDatagramsReadBackAsWritten(
      @ForAll long id,
      @ForAll Hello.Security security,
      @ForAll @Size(16) byte[] cookie,
      @ForAll @Size(max = 400) byte[] message,
      @ForAll Notice.Reason reason)
      throws MalformedException {
    Hello hello = new Hello(Envelope.VERSION, id, security, cookie, message);
    byte[] bytes = hello.encode();
    assertThat(Hello.decode(bytes, bytes.length)).usingRecursiveComparison().isEqualTo(hello);

    bytes = new Welcome(id, message).encode();
    assertThat(Welcome.decode(bytes, bytes.length).id()).isEqualTo(id);
    assertThat(Welcome.decode(bytes, bytes.length).handshake()).isEqualTo(message);

    Notice notice = new Notice(reason, id, reason == Notice.Reason.RETRY ? cookie : new byte[0]);
    bytes = notice.encode();
    assertThat(Notice.decode(bytes, bytes.length)).usingRecursiveComparison().isEqualTo(notice);
  }

  @Property(seed = TestSeeds.FIXED, edgeCases = EdgeCasesMode.NONE)
  void transportParametersReadBackWhateverALaterVersionAppends(
      @ForAll long incarnation,
      @ForAll @LongRange(max = WireWriter.MAX_VARINT / 2) long generation,
      @ForAll StrategyKind strategy,
      @ForAll @Size(3) List<@IntRange Integer> limits,
      @ForAll @Size(max = 100) byte[] appended)
      throws MalformedException {
    TransportParameters transportParameters =
        new TransportParameters(
            incarnation, generation, strategy, limits.get(0), limits.get(1), limits.get(2));
    byte[] bytes = transportParameters.write(new WireWriter(200)).bytes(appended).toArray();
    assertThat(TransportParameters.read(new WireReader(bytes)))
        .usingRecursiveComparison()
        .ignoringFields("lastReceived", "capabilities")
        .isEqualTo(transportParameters);

    TransportParameters extended =
        TransportParameters.of(EndpointSettings.named("a"), incarnation, generation)
            .with(
                new LastReceived(
                    incarnation, generation, ~incarnation, generation, (int) incarnation));
    bytes = extended.write(new WireWriter(200)).bytes(appended).toArray();
    assertThat(TransportParameters.read(new WireReader(bytes))).isEqualTo(extended);
  }
}
