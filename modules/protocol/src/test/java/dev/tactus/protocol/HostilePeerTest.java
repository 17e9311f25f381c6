package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.Heap;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.WireWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

/**
 * A peer with a true session that breaks the rules. After each test the host's heap has grown by
 * less than twice its room, and a good peer is still served.
 */
class HostilePeerTest {
  private static final int MIB = 1 << 20;
  private static final int EMPTY = Limits.BOOKKEEPING_BYTES;
  private static final Limits LIMITS = new Limits(MIB, 4 * MIB, 4 * MIB, 10_000, 256);

  private final TestNetwork network = new TestNetwork();
  private final TestHost host =
      network.start(
          new EndpointSettings("host", ChannelPolicy.DEFAULT, 0, 5 * Time.SECOND, 1200, LIMITS),
          network.random().split());
  private final TestHost good = network.start("good").list(host);
  private final MockPeer mock = new MockPeer(network, "mock", host).dial();
  private Consumer<Delivery> mocksHandler = host::confirm;
  private final List<Delivery> unread = new ArrayList<>();
  private long heapBefore;

  @BeforeEach
  void measureHeap() {
    Consumer<Delivery> take = host::take;
    host.handler = d -> (d.origin().sender().equals("good") ? take : mocksHandler).accept(d);
    heapBefore = Heap.usedBytes();
  }

  @AfterEach
  void memoryIsBoundedAndOthersAreServed(TestInfo test) {
    long grown = Heap.usedBytes() - heapBefore;
    System.out.println(test.getDisplayName() + " grew the heap by " + grown / 1024 + " KiB");
    assertThat(grown).isLessThan(2 * LIMITS.nodeBytes());
    good.send("host", "x".repeat(20_000));
    network.runMs(100);
    assertThat(good.confirmed).isEqualTo(1);
  }

  @Test
  void hugeLengthsAreRefused() {
    mock.exchange(new Frames().open(0).fragment(0, 0, WireWriter.MAX_VARINT, 0, 10));
    assertThat(host.warnings).singleElement().asString().contains("mock", "limit is " + MIB);
    mock.exchange(new Frames().fragment(0, 0, MIB + 1, 0, 10));
    mock.exchange(new Frames().fragment(0, 0, MIB, 0, 10));
    mock.exchange(new Frames().fragment(0, 0, 100, 95, 10));
    mock.exchange(new Frames().message(0, WireWriter.MAX_VARINT, 0, 1));
    mock.exchange(new Frames().add(FrameType.FIRST_EXTENSION, Integer.MAX_VALUE));
    mock.exchange(new Frames().add(FrameType.ACK, 5, 0, 0, WireWriter.MAX_VARINT));
    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isEqualTo(7);
    assertThat(host.warnings).hasSize(1);
  }

  @Test
  void channelsBeyondTheLimitAreRefused() {
    for (int stream = 0; stream < 20_000; stream++) {
      mock.exchange(new Frames().open(stream).message(stream, 0, 0, 1));
    }
    assertThat(host.endpoint.report("mock").messages().delivered()).isEqualTo(LIMITS.channels());
    assertThat(host.warnings).first().asString().contains("more than 256 channels");
  }

  @Test
  void reopeningChannelsThatNobodyReadsTakesNotAllOfTheBuffer() {
    mocksHandler = unread::add;
    for (int stream = 0; stream < 30_000; stream++) {
      Frames frames = mock.acking().open(stream, 1, true, "c".repeat(128));
      mock.exchange(frames.message(stream, 0, 0, 0).add(FrameType.CLOSE, stream));
    }
    assertThat(host.endpoint.dropped(DropReason.OVERLOAD)).isPositive();
  }

  @Test
  void unfinishedMessagesTakeNotAllOfTheBuffer() {
    int stream = 0;
    for (int size = MIB; size > 8192; size /= 2) {
      for (int i = 0; i < 8; i++) {
        startMessage(stream++, size);
      }
    }
    assertThat(mock.credit(0)).isGreaterThan(MIB);
    assertThat(mock.credit(7)).isLessThan(MIB);
  }

  @Test
  void creditThatHoldsAnUnfinishedMessageCannotBeHandedBack() {
    for (int stream = 0; stream < 100; stream++) {
      startMessage(stream, MIB);
      mock.exchange(new Frames().add(FrameType.WANT, stream, 0, 0, WireWriter.MAX_VARINT));
    }
  }

  @Test
  void aMessageInTooManySmallFragmentsIsRefused() {
    startMessage(0, MIB);
    for (int offset = 0; offset < MIB && host.warnings.isEmpty(); offset += 20) {
      mock.exchange(new Frames().fragment(0, 0, MIB, offset, 1));
    }
    assertThat(host.warnings).singleElement().asString().contains("too many small fragments");
  }

  @Test
  void holesThatWereFilledLeaveNothingBehind() {
    for (int stream = 0; stream < 200; stream++) {
      mock.exchange(mock.acking().open(stream).add(FrameType.WANT, stream, MIB, 0, MIB));
      Frames frames = new Frames();
      for (int hole = 0; hole < 4000; hole++) {
        frames.add(FrameType.SKIP, stream, (2L * hole + 1) * EMPTY, EMPTY);
        if (hole % 200 == 199) {
          mock.send(frames);
          frames = new Frames();
        }
      }
      mock.exchange(
          new Frames().add(FrameType.WANT, stream, 0, 0, 0).add(FrameType.SKIP, stream, 0, MIB));
    }
    assertThat(mock.credit(199)).isGreaterThanOrEqualTo(MIB);
  }

  @Test
  void rejectionsThatAreNeverAckedStopTheCredit() {
    mocksHandler = d -> host.handleOf(d).reject(network.nowNs(), d, 0, "no".repeat(100));
    long[] sent = new long[64];
    for (int round = 0; round < 64 * 40; round++) {
      int stream = round % sent.length;
      Frames frames = new Frames().open(stream);
      for (int i = 0; i < 50 && (sent[stream] + 1) * EMPTY <= mock.credit(stream); i++) {
        frames.message(stream, sent[stream] * EMPTY, sent[stream]++, 0);
      }
      mock.exchange(frames);
    }
    assertThat(host.endpoint.report("mock").messages().delivered()).isBetween(1000L, 40_000L);
  }

  @Test
  void confirmationsThatAreNeverAckedAreForgotten() {
    drawAnswersAndAckNone(40_000);
    assertThat(mock.latest).containsKey(FrameType.CONFIRM);
  }

  @Test
  void streamsThatAreRefusedAndClosedWhileNoConfirmationMayLeaveAreForgotten() {
    drawAnswersAndAckNone(2000);
    mocksHandler = unread::add;
    for (int stream = 1; stream < 30_000; stream++) {
      mock.send(new Frames().open(stream).message(stream, 0, 0, 0).add(FrameType.CLOSE, stream));
      network.runMicroseconds(100);
    }
    assertThat(host.endpoint.dropped(DropReason.OVERLOAD)).isGreaterThan(20_000);
  }

  private void drawAnswersAndAckNone(int packets) {
    Frames frames = new Frames().open(0);
    for (int i = 0; i < 40; i++) {
      frames.message(0, (long) i * EMPTY, 2L * i, 0);
    }
    mock.exchange(frames);
    for (int i = 0; i < packets; i++) {
      mock.send(new Frames());
      network.runMicroseconds(100);
    }
  }

  @Test
  void scatteredSequencesOverManySessionsAreForgottenWithARestart() {
    long incarnation = mock.session().terms().theirs().incarnation();
    long sequence = 0;
    for (int session = 0; session < 100; session++) {
      for (int stream = 0; stream < 60; stream++) {
        Frames frames = mock.acking().open(stream, 1, false, "c" + stream);
        for (int i = 1; i < 60; i++) {
          frames.message(stream, (long) i * EMPTY, sequence += 2, 0);
        }
        mock.exchange(frames);
      }
      mock.dial();
    }
    assertThat(mock.session().terms().theirs().incarnation()).isNotEqualTo(incarnation);
  }

  @Test
  void manyNamesThatLeaveChannelsBehindShareOneBound() {
    for (int name = 0; name < 150; name++) {
      MockPeer another = openEveryChannel("name" + name);
      another.exchange(new Frames().add(FrameType.GOODBYE));
    }
  }

  @Test
  void manyNamesThatKeepChannelsOpenShareOneBound() {
    for (int name = 0; name < 80; name++) {
      openEveryChannel("name" + name);
    }
    assertThat(host.endpoint.dropped(DropReason.OVERLOAD)).isPositive();
    assertThat(Heap.usedBytes() - heapBefore).isLessThan(2 * LIMITS.nodeBytes());
    // Together they hold all the room, until they are found silent.
    network.runMs(7000);
    good.send("host", "");
    network.runMs(2000);
    assertThat(host.received).hasSize(1);
    good.confirmed = 0;
  }

  private MockPeer openEveryChannel(String name) {
    MockPeer another = new MockPeer(network, name, host).dial();
    for (int first = 0; first < LIMITS.channels(); first += 32) {
      Frames frames = new Frames();
      for (int stream = first; stream < first + 32; stream++) {
        frames.open(stream).message(stream, 0, 0, 0);
      }
      another.send(frames);
    }
    network.runMs(2);
    return another;
  }

  private void startMessage(int stream, int size) {
    mock.exchange(mock.acking().open(stream).add(FrameType.WANT, stream, 0, 0, size + EMPTY));
    mock.exchange(mock.acking().fragment(stream, 0, size, 0, 10));
  }
}
