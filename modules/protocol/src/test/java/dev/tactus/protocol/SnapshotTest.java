package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.rig.TestSeeds;
import dev.tactus.protocol.wire.Envelope;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A machine is restored from a snapshot. Two runs with one seed reach the same state; the device of
 * the second is the snapshot, and later takes the place of the first one's.
 */
class SnapshotTest {
  private final long seed = TestSeeds.random().nextLong();
  private final Run run = new Run(seed);
  private final TestNetwork network = run.network;
  private final TestHost hub = run.hub;
  private final TestHost snapshot = new Run(seed).device;
  private final long snapshotNs = network.nowNs();

  @ParameterizedTest
  @CsvSource({
    // The snapshot's age and the downtime in seconds, whether the clock jumps, whether it moves.
    "600, 1, false, false",
    "600, 1, true, false",
    "600, 30, false, false",
    "600, 30, false, true",
    "600, 200, false, false",
    "600, 200, true, true",
    "20, 1, false, false",
    "20, 10, true, false",
    "1, 1, false, false",
  })
  void aNewSessionDeliversBothWaysWithinFiveSeconds(
      int age, int downtime, boolean clockJumps, boolean moves) {
    List<TestDatagram> before = network.capture();
    Set<List<Long>> ids = new HashSet<>();
    List<List<Long>> reusedIds = new ArrayList<>();
    hub.handler =
        hub.handler.andThen(
            delivery -> {
              List<Long> id = List.of(delivery.origin().epoch(), delivery.firstSequence());
              if (!ids.add(id)) {
                reusedIds.add(id);
              }
            });
    run.talk(Math.min(age * 4, 200), age * 1000L);
    network.remove(run.device);
    network.runMs(downtime * 1000L);
    Set<Long> oldSessions = sessionsOf(before);
    List<TestDatagram> after = network.capture();

    long restoredNs = network.nowNs();
    long behindNs = clockJumps ? 0 : restoredNs - snapshotNs;
    network.restore(snapshot, behindNs, moves ? network.newAddress() : run.device.address);
    hub.received.clear();
    hub.send("device", "down");
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      texts.add("up " + i);
      snapshot.send("hub", "up " + i);
      network.runMs(i < 40 ? 0 : 100);
    }
    network.runMs(4000);

    assertThat(hub.received).containsExactlyElementsOf(texts);
    assertThat(reusedIds).isEmpty();
    assertThat(snapshot.received).contains("down");
    assertThat(snapshot.endpoint.report("hub").messages().unconfirmed()).isZero();
    assertThat(snapshot.warnings).anyMatch(line -> line.contains("snapshot"));
    // Only a clock that jumps can tell before the first answer, which takes 2 ms.
    long trustedNs = clockJumps && age > 120 ? 0 : 3 * Time.MILLISECOND;
    assertThat(after)
        .filteredOn(d -> d.from().equals(snapshot.address) && d.kind() == Envelope.PACKET)
        .filteredOn(d -> oldSessions.contains(sessionOf(d)))
        .allMatch(d -> d.sentNs() < restoredNs + trustedNs);
  }

  @ParameterizedTest
  @CsvSource({
    // The batch after the snapshot, the one after the restore, and whether the clock jumps.
    "1, 1, false",
    "1, 1, true",
    "5, 3, false",
    "5, 3, true",
    "3, 2000, false",
  })
  void oneBatchJustBeforeTheStopHidesNoLaterMessage(int before, int after, boolean clockJumps) {
    for (int i = 0; i < before; i++) {
      run.device.send("hub", "forgotten " + i);
    }
    network.runMs(100);
    network.remove(run.device);
    network.runMs(200_000);
    network.restore(snapshot, clockJumps ? 0 : network.nowNs() - snapshotNs, run.device.address);
    hub.received.clear();

    List<String> texts = IntStream.range(0, after).mapToObj(i -> "new " + i).toList();
    texts.forEach(text -> snapshot.send("hub", text));
    network.runMs(5000);

    assertThat(hub.received).containsExactlyElementsOf(texts);
    assertThat(snapshot.epochMasks).hasSize(1);
  }

  @Test
  void whatWaitedInAStoreIsMarkedAndGoesUnderTheReportedMask() {
    long storedNs = snapshot.clockNs();
    run.talk(10, 10_000);
    network.remove(run.device);
    network.restore(snapshot, network.nowNs() - snapshotNs, run.device.address);
    network.runMs(5000);
    List<Delivery> deliveries = new ArrayList<>();
    hub.handler = hub.handler.andThen(deliveries::add);

    sendStored(7, 0, storedNs);
    sendStored(7, 1, snapshot.clockNs());
    network.runMs(1000);

    assertThat(deliveries).extracting(Delivery::possiblySeen).containsExactly(true, false);
    assertThat(deliveries)
        .allMatch(each -> each.origin().epoch() == (7 ^ snapshot.epochMasks.get(0)));
  }

  private void sendStored(long epoch, long sequence, long storedNs) {
    MessageBatch batch = snapshot.batch(new byte[1], null, storedNs);
    batch.identify(new MessageBatch.Identity(epoch, sequence, false));
    snapshot.endpoint.send(snapshot.clockNs(), "hub", "stored", batch);
  }

  @Test
  void aSleepThatStopsTheClockIsNoRollback() {
    run.device.send("hub", "before");
    network.runMicroseconds(500);
    network.remove(run.device);
    network.runMs(20_000);
    network.restore(run.device, 20 * Time.SECOND, run.device.address);
    hub.send("device", "down");
    network.runMs(3000);

    assertThat(hub.received).containsOnlyOnce("before");
    assertThat(run.device.received).containsOnlyOnce("down");
    assertThat(hub.peerEvents).doesNotContain(PeerEvent.RESTARTED);
    assertThat(run.device.warnings).isEmpty();
  }

  @Test
  void anIdleMachineIsFoundOutByItsHeartbeats() {
    network.runMs(600_000);
    network.remove(run.device);
    network.runMs(30_000);
    List<TestDatagram> before = network.capture();
    network.restore(snapshot, network.nowNs() - snapshotNs, run.device.address);
    network.runMs(5000);

    assertThat(hub.peerEvents).endsWith(PeerEvent.RESTARTED, PeerEvent.UP);
    assertThat(before).anyMatch(datagram -> datagram.kind() == Envelope.WELCOME);
  }

  @Test
  void aReplayEndsNoSessionAndDrawsOneSmallAckASecond() {
    List<TestDatagram> wire = network.capture();
    run.talk(10, 1000);
    TestDatagram old =
        wire.stream().filter(d -> d.to().equals(hub.address)).findFirst().orElseThrow();
    var victim = network.newAddress();
    for (int i = 0; i < 1000; i++) {
      network.send(victim, hub.address, old.bytes());
      network.runMs(10);
    }

    assertThat(wire.stream().filter(d -> d.to().equals(victim)))
        .hasSizeBetween(1, 10)
        .allMatch(d -> d.bytes().length <= 3 * 15);
    assertThat(wire).allMatch(datagram -> datagram.kind() == Envelope.PACKET);
  }

  @ParameterizedTest
  @CsvSource({"100, 1", "130, 2"})
  void onlyALongSilenceEndsTheSession(int seconds, int sessions) {
    List<TestDatagram> wire = network.capture();
    network.lose(datagram -> true);
    run.device.send("hub", "waits");
    network.runMs(seconds * 1000L);
    network.lose(datagram -> false);
    network.runMs(2500);

    assertThat(hub.received).containsOnlyOnce("waits");
    assertThat(sessionsOf(wire)).hasSize(sessions);
    assertThat(run.device.epochMasks).isEmpty();
    assertThat(hub.peerEvents).doesNotContain(PeerEvent.RESTARTED);
  }

  @ParameterizedTest
  @CsvSource({"false, 12", "true, 24"})
  void noSessionOutlivesItsGreatestAge(boolean busy, int hours) {
    TestNetwork quiet = new TestNetwork();
    TestHost one = quiet.start(seldomBeating("one"), quiet.random().split());
    TestHost other = quiet.start(seldomBeating("other"), quiet.random().split()).list(one);
    quiet.runMs(100);
    if (busy) {
      List.of(one, other).forEach(host -> host.handler = delivery -> {});
      one.send("other", "never finished");
      other.send("one", "never finished");
    }
    List<TestDatagram> hellos = new ArrayList<>();
    quiet.tap(
        datagram -> {
          if (datagram.kind() == Envelope.HELLO) {
            hellos.add(datagram);
          }
        });
    quiet.runMs(hours * 3_600_000L);

    assertThat(hellos).isNotEmpty().allMatch(d -> d.sentNs() > (hours - 1) * 3600 * Time.SECOND);
    assertThat(one.peerEvents).containsExactly(PeerEvent.UP);
    assertThat(other.peerEvents).containsExactly(PeerEvent.UP);
  }

  private static EndpointSettings seldomBeating(String name) {
    return new EndpointSettings(
        name, ChannelPolicy.DEFAULT, 0, 60 * Time.SECOND, 1200, Limits.DEFAULT);
  }

  private Set<Long> sessionsOf(List<TestDatagram> wire) {
    Set<Long> sessions = new HashSet<>();
    wire.stream()
        .filter(d -> d.to().equals(hub.address) && d.kind() == Envelope.PACKET)
        .forEach(d -> sessions.add(sessionOf(d)));
    return sessions;
  }

  private static long sessionOf(TestDatagram packet) {
    return ByteBuffer.wrap(packet.bytes()).getLong(1);
  }

  private static final class Run {
    final TestNetwork network;
    final TestHost hub;
    final TestHost device;
    private int count;

    Run(long seed) {
      network = new TestNetwork(new SplittableRandom(seed));
      byte[] key = network.newKey();
      hub = network.start("hub", key);
      device = network.start("device", key).list(hub);
      network.runMs(100);
      talk(20, 5000);
    }

    void talk(int messages, long ms) {
      for (int i = 0; i < messages; i++) {
        network.runMs(ms / messages - 100);
        device.send("hub", "old " + count);
        hub.send("device", "old " + count++);
        network.runMs(100);
      }
    }
  }
}
