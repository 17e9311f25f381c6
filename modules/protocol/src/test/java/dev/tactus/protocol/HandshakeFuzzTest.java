package dev.tactus.protocol;

import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Script;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.LastReceived;
import dev.tactus.protocol.session.StaticKey;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.wire.BudgetFrame;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.WireWriter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/**
 * Jazzer's target {@code handshake}: any datagrams from a stranger, at an endpoint that listens and
 * is dialing. It must not throw, loop, deliver, or send the stranger over three times what it sent.
 */
public class HandshakeFuzzTest {
  private static final int KEYED = 7;
  private static final int WITH_IDENTITIES = 8;
  private static final StaticKey HOST = StaticKey.of(Arrays.copyOf(new byte[] {0, 1}, 32));
  private static final StaticKey STRANGER = StaticKey.of(Arrays.copyOf(new byte[] {0, 2}, 32));
  private static final byte[] KEY = new byte[32];

  private enum Action {
    RAW,
    /** The data, and a true checksum. */
    CHECKSUMMED,
    /** The data, with the id of the endpoint's own hello put in. */
    WELCOME,
    NOTICE,
    WAIT
  }

  @Test
  void theSeedsAndTheirMutantsBreakNothing() {
    Script.runWithMutants(seeds(), 30, HandshakeFuzzTest::fuzzerTestOneInput);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    Run run = new Run(Script.at(input, 0));
    Script.play(input, run::play);
  }

  /** Writes the seeds into a folder. */
  public static void main(String[] args) throws IOException {
    Script.writeAll(seeds(), Path.of(args[0]));
  }

  private static List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (int settings : new int[] {0, KEYED, WITH_IDENTITIES}) {
      TransportParameters transportParameters =
          TransportParameters.of(EndpointSettings.named("stranger"), 1, 1)
              .with(new LastReceived(3, 1, 4, 5, -6))
              .withBudget(new BudgetFrame(BudgetTerms.of(50_000, Time.SECOND), 900));
      HandshakeKeys keys =
          settings == WITH_IDENTITIES
              ? new HandshakeKeys(KEY, STRANGER, HOST.publicKey())
              : HandshakeKeys.of(settings == KEYED ? KEY : null);
      byte[] hello =
          new HandshakeInitiator(
                  "stranger", "host", transportParameters, keys, new SplittableRandom(2))
              .hello();
      WireWriter welcome = new WireWriter(255).u64(5).u64(0).u64(1).varint(1).u8(0);
      seeds.add(
          new Script(settings)
              .then(Action.CHECKSUMMED, Arrays.copyOf(hello, hello.length - 4))
              .then(Action.RAW, hello)
              .then(Action.CHECKSUMMED, new WireWriter(11).u8(Envelope.PACKET).u64(9).array())
              .bytes());
      seeds.add(
          new Script(settings)
              .then(Action.NOTICE, Arrays.copyOf(new byte[] {1}, 17))
              .then(Action.NOTICE, (byte) 3)
              .then(Action.WAIT, (byte) 20)
              .then(
                  Action.WELCOME,
                  welcome.varint(1000).varint(8).varint(999).bytes(new byte[30]).toArray())
              .then(Action.WAIT, (byte) 10)
              .bytes());
    }
    return seeds;
  }

  private static final class Run {
    private final TestNetwork network = new TestNetwork(new SplittableRandom(1));
    private final InetSocketAddress stranger = network.newAddress();
    private final TestHost host;
    private final boolean keyed;
    private final Set<ByteBuffer> sessionIds = new HashSet<>();
    private byte[] dialId;
    private long allowance;

    Run(int settings) {
      keyed = settings == KEYED || settings == WITH_IDENTITIES;
      host = keyed ? network.start("host", new byte[32], network.newKey()) : network.start("host");
      if (settings == WITH_IDENTITIES) {
        List<byte[]> trusted = List.of(STRANGER.publicKey());
        host.identities(HOST.privateKey(), Map.of("stranger", trusted, "absent", trusted));
      }
      host.list("absent", network.newAddress()).send("absent", "secret".repeat(500));
      network.tap(this::watch);
      network.runMs(0);
    }

    void play(int action, byte[] data) {
      WireWriter out = new WireWriter(300);
      switch (Action.values()[action % Action.values().length]) {
        case RAW -> send(data);
        case CHECKSUMMED -> send(Envelope.finish(out.bytes(data)));
        case WELCOME -> send(Envelope.finish(out.u8(Envelope.WELCOME).bytes(dialId).bytes(data)));
        case NOTICE -> {
          out.u8(Envelope.NOTICE).u8(Script.at(data, 0)).bytes(dialId);
          send(Envelope.finish(data.length == 0 ? out : out.bytes(data, 1, data.length - 1)));
        }
        case WAIT -> network.runMs(Script.at(data, 0) * 10L);
      }
      if (!host.received.isEmpty()) {
        throw new AssertionError("a message was delivered without a session");
      }
    }

    private void send(byte[] datagram) {
      // Without a key, whoever knows a session's id is its peer, and no stranger.
      if (!keyed && Script.at(datagram, 0) == Envelope.PACKET && isInSession(datagram)) {
        return;
      }
      allowance += 3L * datagram.length;
      network.send(stranger, host.address, datagram);
      network.runMs(1);
    }

    private boolean isInSession(byte[] packet) {
      return packet.length > 9 && sessionIds.contains(ByteBuffer.wrap(packet, 1, 8));
    }

    private void watch(TestDatagram datagram) {
      if (datagram.from().equals(host.address) && datagram.kind() == Envelope.HELLO) {
        dialId = Arrays.copyOfRange(datagram.bytes(), 2, 10);
        sessionIds.add(ByteBuffer.wrap(dialId));
      } else if (datagram.from().equals(host.address) && datagram.kind() == Envelope.WELCOME) {
        sessionIds.add(ByteBuffer.wrap(datagram.bytes(), 9, 8));
      }
      allowance -= datagram.to().equals(stranger) ? datagram.bytes().length : 0;
      if (allowance < 0) {
        throw new AssertionError("a stranger was sent over three times what it sent");
      }
    }
  }
}
