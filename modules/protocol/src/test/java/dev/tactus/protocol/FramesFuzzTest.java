package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Headers;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.Script;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LinkFrame;
import dev.tactus.protocol.wire.Metadata;
import dev.tactus.protocol.wire.WireWriter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/**
 * Jazzer's target {@code frames}: authentic packets with any content, at an endpoint that is
 * sending and receiving. It must not throw, loop, exceed its room, or write a malformed packet, and
 * each of its messages gets one outcome.
 */
public class FramesFuzzTest {
  private static final Limits LIMITS = new Limits(20_000, 64_000, 128_000, 4, 4);

  private enum Action {
    PACKET,
    PACKET_AFTER_ACK,
    PACKET_FROM_ELSEWHERE,
    RENUMBER,
    WAIT,
    SEND,
    FINISH,
    RECONNECT,

    /** The frames are lost, and come as a true repair. Mutants of a repair fail its checksum. */
    PACKET_AS_REPAIR,

    /** Acks that show loss make the host send repair of its own. */
    LOSSY_STREAM,
    /** The first byte picks a further path. What the host sent there is answered first. */
    PACKET_ON_PATH,
    /** One of the host's links, if it has several, goes down or comes up. */
    LINK_CHANGE
  }

  @Test
  void aSeedReachesBothEndsOfRepair() {
    byte[] seed = repairing();
    Run run = new Run(Script.at(seed, 0));
    Script.play(seed, run::play);

    PeerReport.Repair repair = run.host.endpoint.report("mock").traffic().repair();
    assertThat(repair.recoveredHere()).isEqualTo(3);
    assertThat(repair.bytesSent()).isPositive();
  }

  @Test
  void aSeedProvesASecondPathAndGetsDataOverIt() {
    byte[] seed = overSeveralPaths(140, 1);
    Run run = new Run(Script.at(seed, 0));
    Script.play(seed, run::play);

    assertThat(run.host.endpoint.report("mock").paths())
        .anyMatch(path -> path.name().equals("cell#2") && path.bytesSent() > 1000);
  }

  @Test
  void theSeedsAndTheirMutantsBreakNothing() {
    Script.runWithMutants(seeds(), 30, FramesFuzzTest::fuzzerTestOneInput);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    Run run = new Run(Script.at(input, 0));
    Script.play(input, run::play);
    run.close();
  }

  /** Writes the seeds into a folder. */
  public static void main(String[] args) throws IOException {
    Script.writeAll(seeds(), Path.of(args[0]));
  }

  private static List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (int settings = 0; settings < 20; settings += 3) {
      seeds.add(receiving(settings));
      seeds.add(sending(settings));
    }
    seeds.add(repairing());
    seeds.add(overSeveralPaths(140, 1));
    seeds.add(overSeveralPaths(201, 1));
    seeds.add(overSeveralPaths(200, 3));
    return seeds;
  }

  private static byte[] receiving(int settings) {
    return new Script(settings)
        .then(Action.PACKET, now(new Frames().open(0).message(0, 0, 0, 3).message(0, 300, 2, 0)))
        .then(
            Action.PACKET,
            now(new Frames().add(FrameType.SKIP, 0, 131, 169).add(FrameType.HEARTBEAT)))
        .then(Action.PACKET, now(new Frames().add(FrameType.WITHDRAW, 2, 0, 2)))
        .then(Action.FINISH, (byte) settings)
        .then(Action.PACKET, now(new Frames().open(1, 2, false, "u").fragment(1, 200, 9, 4, 5)))
        .then(Action.PACKET_AFTER_ACK, now(new Frames().fragment(1, 200, 9, 0, 4)))
        .then(
            Action.PACKET,
            now(new Frames().add(FrameType.WANT, 1, 30_000, 337, 20_000).add(70, 1, 0)))
        .then(
            Action.PACKET,
            now(new Frames().open(2).withMetadata(2, new byte[] {5, 1, 3, 1, 'k', 'v', 7})))
        .then(Action.WAIT, (byte) 39)
        .then(Action.PACKET, now(new Frames().add(FrameType.WANT, 0, 900_000, 0, 0)))
        .then(Action.PACKET, now(new Frames().fragment(0, 428, 7000, 0, 5)))
        .then(Action.RENUMBER, (byte) 5)
        .then(Action.PACKET_FROM_ELSEWHERE, now(new Frames().token(FrameType.CHALLENGE, 7)))
        .then(Action.PACKET, now(new Frames().add(FrameType.RETRY, 3, 0, 5, 100)))
        .then(
            Action.PACKET,
            now(new Frames().add(FrameType.ASK_REQUESTS, 90_001).add(FrameType.CLOSE, 0)))
        .then(Action.RECONNECT, (byte) 0)
        .then(Action.PACKET, now(new Frames().open(0, 2, false, "u").message(0, 0, 0, 1)))
        .then(Action.PACKET, now(new Frames().add(FrameType.GOODBYE).add(FrameType.PADDING, 0)))
        .bytes();
  }

  private static byte[] sending(int settings) {
    Frames ask = new Frames().add(FrameType.HEARTBEAT).add(FrameType.REQUEST);
    return new Script(settings)
        .then(Action.SEND, new byte[] {0, 2, 5, 0})
        .then(Action.SEND, new byte[] {1, 100, 1, 9})
        .then(Action.PACKET, now(ask))
        .then(Action.PACKET, now(new Frames().add(FrameType.BUDGET, 7, 90_000, 1, 9, 3000)))
        .then(Action.PACKET, now(new Frames().add(FrameType.CONFIRM, 0, 1, 2).ack(1, 1)))
        .then(Action.PACKET, now(new Frames().add(FrameType.REJECT, 0, 0, 0, 1, 'x')))
        .then(Action.PACKET_AFTER_ACK, now(new Frames().add(FrameType.CREDIT, 1, 50_000)))
        .then(Action.PACKET, now(ask.add(FrameType.ASK_HEARTBEATS, 200_001)))
        .then(Action.PACKET, now(new Frames().add(FrameType.LIMIT, 3, 1, 1, 100)))
        .then(Action.WAIT, (byte) 12)
        .then(Action.PACKET, now(new Frames().add(FrameType.LIMIT, 5, 1, 1, 30_000)))
        .then(Action.PACKET, now(new Frames().add(FrameType.ACK, 4, 10, 1, 0, 0, 1)))
        .then(Action.SEND, new byte[] {0, 2, -128, 0})
        .then(Action.PACKET_AFTER_ACK, now(ask))
        .then(Action.SEND, new byte[] {0, 2, -128, 0})
        .then(Action.WAIT, (byte) 12)
        .then(Action.RECONNECT, (byte) 1)
        .then(Action.PACKET, now(ask))
        .then(Action.PACKET, now(new Frames().add(FrameType.ROLLBACK, 0)))
        .then(Action.RECONNECT, (byte) 1)
        .bytes();
  }

  private static byte[] repairing() {
    Frames first = new Frames().open(0).message(0, 0, 0, 3);
    Frames second = new Frames().message(0, 131, 1, 20);
    Frames third = new Frames().fragment(0, 279, 900, 0, 64);
    return new Script(140)
        .then(Action.PACKET, now(new Frames().open(0).message(0, 0, 0, 3).source(0)))
        .then(Action.RENUMBER, (byte) 2)
        .then(Action.PACKET, now(new Frames().repair(4, 1, first, second, third)))
        .then(Action.PACKET, now(new Frames().repair(5, 2, second, third)))
        .then(Action.PACKET_AS_REPAIR, new Frames().open(1).message(1, 0, 0, 5).bytes())
        .then(Action.FINISH, (byte) 0)
        .then(Action.LOSSY_STREAM, new byte[] {40, 5, 3})
        .then(Action.PACKET, now(new Frames().add(FrameType.RECOVERED, 3, 60, 1, 7)))
        .then(Action.LOSSY_STREAM, new byte[] {4, 3, 50})
        .then(Action.PACKET_AFTER_ACK, now(new Frames().add(FrameType.RECOVERED, 3, 90, 1, 127)))
        .then(Action.WAIT, (byte) 20)
        .bytes();
  }

  private static byte[] overSeveralPaths(int settings, int path) {
    Frames link = new Frames().link(new LinkFrame("cell", 1, new LinkPrices(2, Double.NaN)));
    Frames budget = new Frames().add(FrameType.LINK_BUDGET, 7, 90_000, 1, 9, 3000);
    Frames want = new Frames().add(FrameType.ORDER, 1, 9).add(FrameType.WANT, 0, 30_000, 0, 0);
    return new Script(settings)
        .then(Action.PACKET_ON_PATH, onPath(path, link))
        .then(Action.PACKET_ON_PATH, onPath(path, new Frames().open(0).message(0, 0, 0, 3)))
        .then(Action.PACKET_ON_PATH, onPath(path, want))
        .then(Action.SEND, new byte[] {0, 20, 3, 0})
        .then(Action.WAIT, (byte) 10)
        .then(Action.PACKET_ON_PATH, onPath(path, budget))
        .then(Action.LINK_CHANGE, (byte) 0)
        .then(Action.LOSSY_STREAM, new byte[] {10, 5, 3})
        .then(Action.PACKET_ON_PATH, onPath(path, new Frames().message(0, 131, 1, 3).source(0)))
        .then(Action.LINK_CHANGE, (byte) 2)
        .then(Action.PACKET_AFTER_ACK, now(link))
        .then(Action.WAIT, (byte) 30)
        .bytes();
  }

  private static byte[] onPath(int path, Frames frames) {
    return new WireWriter(255).u8(path).bytes(now(frames)).toArray();
  }

  private static byte[] now(Frames frames) {
    return new WireWriter(255).u8(0).bytes(frames.bytes()).toArray();
  }

  private static final class Run {
    private final TestNetwork network = new TestNetwork(new SplittableRandom(1));
    private final InetSocketAddress elsewhere = network.newAddress();
    private final ArrayDeque<Delivery> held = new ArrayDeque<>();
    private final TestHost host;
    private final MockPeer peer;
    private long heldBytes;
    private long sent;

    Run(int settings) {
      StrategyKind strategy = StrategyKind.values()[settings / 4 % StrategyKind.values().length];
      Prices prices = settings < 128 ? Prices.BALANCED : Prices.REALTIME;
      ChannelPolicy policy = new ChannelPolicy(prices, strategy, (settings & 2) == 0);
      long pinnedNs = strategy == StrategyKind.AUTO ? 0 : 50 * Time.MILLISECOND;
      host =
          network.start(
              new EndpointSettings("host", policy, pinnedNs, Time.SECOND, 1472, LIMITS),
              network.random().split());
      host.handler = this::hold;
      if (settings >= 192) {
        BudgetTerms budget = BudgetTerms.of(200_000, Time.SECOND);
        LinkTerms cell = new LinkTerms("cell", new LinkPrices(5, 0), budget, null);
        host.endpoint.setLinks(network.nowNs(), List.of(LinkTerms.named("wifi"), cell), true);
      }
      network.tap(
          datagram -> {
            if (datagram.bytes().length > 1472) {
              throw new AssertionError("a datagram of " + datagram.bytes().length + " bytes");
            }
          });
      peer = new MockPeer(network, "mock", host);
      network.listen(elsewhere, peer::receive);
      ((settings & 1) == 0 ? peer.dial() : peer.beDialed()).exchange(new Frames());
    }

    void play(int action, byte[] data) {
      int first = Script.at(data, 0);
      switch (Action.values()[action % Action.values().length]) {
        case PACKET -> sendPacket(peer.address, data);
        case PACKET_AFTER_ACK -> {
          peer.send(peer.acking());
          sendPacket(peer.address, data);
        }
        case PACKET_FROM_ELSEWHERE -> sendPacket(elsewhere, data);
        case RENUMBER -> {
          long step = (long) (byte) first << Script.at(data, 1) % 49;
          peer.nextNumber = Math.floorMod(peer.nextNumber + step, WireWriter.MAX_VARINT - 2048);
        }
        case WAIT -> network.runMs(first % 40 * (first % 40));
        case SEND -> send(first % 6, Script.at(data, 1), Script.at(data, 2), Script.at(data, 3));
        case PACKET_AS_REPAIR -> {
          long lost = peer.nextNumber++;
          peer.exchange(new Frames().repair(lost + 1, lost, new Frames().raw(data)));
        }
        case LOSSY_STREAM -> streamWithLoss(first % 48, 2 + Script.at(data, 1), Script.at(data, 2));
        case PACKET_ON_PATH -> sendOnPath(Math.max(1, first % 20), data);
        case LINK_CHANGE -> host.endpoint.setLinkUp(network.nowNs(), first % 2, first % 4 > 1);
        case FINISH -> finish(first);
        case RECONNECT -> {
          int channels = 4 - Script.at(data, 1) % 5;
          int messageBytes = 20_000 >> Script.at(data, 2) % 16;
          StrategyKind wish = StrategyKind.values()[Script.at(data, 3) % 5];
          peer.transportParameters =
              new TransportParameters(
                  1 + first % 2,
                  1,
                  wish,
                  messageBytes,
                  channels,
                  8192 >> Script.at(data, 4) % 15,
                  null,
                  new Capabilities(~Script.at(data, 5)).sharedWith(Capabilities.ALL),
                  null);
          peer.dial().exchange(new Frames());
        }
      }
    }

    void close() {
      network.runMs(20);
      host.endpoint.report();
      host.endpoint.close(network.nowNs(), (to, datagram, length) -> {});
      if (host.confirmed + host.failed != sent) {
        throw new AssertionError(sent + " messages, and another number of outcomes");
      }
    }

    private void sendPacket(InetSocketAddress from, byte[] data) {
      byte[] frames = Arrays.copyOfRange(data, Math.min(1, data.length), data.length);
      network.send(from, host.address, peer.packet(Script.at(data, 0), frames));
      network.runMs(2);
    }

    private void sendOnPath(int id, byte[] data) {
      byte[] frames = Arrays.copyOfRange(data, Math.min(2, data.length), data.length);
      network.send(
          elsewhere, host.address, peer.packetOnPath(id, 0, peer.answeringPath(id).bytes()));
      network.send(elsewhere, host.address, peer.packetOnPath(id, Script.at(data, 1), frames));
      network.runMs(2);
    }

    private void send(int channel, int rootOfSize, int more, int deadlineMs) {
      int size = rootOfSize * rootOfSize % 21_000;
      int[] ends = new int[1 + more % 8];
      Arrays.setAll(ends, i -> (i + 1) * size);
      MessageBatch batch = host.batch(new byte[ends.length * size], ends);
      if (deadlineMs > 0) {
        batch.expireAt(network.nowNs() + deadlineMs * Time.MILLISECOND);
      }
      // Its zeros are metadata without fields.
      batch.setHasMetadata(size > 0 && more % 5 == 4);
      batch.setReplacementKey(more < 128 ? null : "k" + more % 3);
      sent += ends.length;
      host.endpoint.send(
          network.nowNs(),
          peer.name,
          ChannelKind.values()[channel % 3].internalName("c" + channel),
          batch);
    }

    private void streamWithLoss(int messages, int oneIn, int rootOfSize) {
      for (int i = 0; i < messages; i++) {
        send(0, rootOfSize % 64, 0, 0);
        network.runMs(1);
        long largest = peer.largestHeard();
        network.runMs(20);
        if (largest > 0 && largest % oneIn != 0) {
          peer.send(new Frames().ack(largest - largest % oneIn + 1, largest));
        }
      }
    }

    private void hold(Delivery delivery) {
      held.add(delivery);
      for (int i = 0; delivery.hasMetadata() && i < delivery.count(); i++) {
        assertThat(Metadata.at(delivery.payloads().get(i), 0).headers())
            .hasSizeLessThanOrEqualTo(Headers.MAX_COUNT);
      }
      heldBytes += weight(delivery);
      assertThat(heldBytes).isLessThanOrEqualTo(LIMITS.peerBytes());
    }

    private void finish(int how) {
      Delivery delivery = how % 2 == 0 ? held.pollFirst() : held.pollLast();
      for (int i = 0; delivery != null && i < delivery.count(); i++) {
        switch ((how / 2 + i) % 5) {
          case 1 -> host.handleOf(delivery).reject(network.nowNs(), delivery, i, "no".repeat(how));
          case 2 -> host.handleOf(delivery).expire(network.nowNs(), delivery, i);
          case 4 -> host.handleOf(delivery).dropWithdrawn(network.nowNs(), delivery, i);
          default -> host.handleOf(delivery).confirm(network.nowNs(), delivery, i, i + 1);
        }
      }
      heldBytes -= delivery == null ? 0 : weight(delivery);
    }

    private static long weight(Delivery delivery) {
      return delivery.payloads().weight(0, delivery.count());
    }
  }
}
