package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Heap;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.rig.TestSeeds;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Cookies, and the bounds on unfinished handshakes. A welcome is what costs a Diffie-Hellman. */
class PendingHandshakesTest implements PendingHandshakes.Host {
  private static final InetSocketAddress GOOD = TestNetwork.address(1 << 20, 1);

  private final SplittableRandom random = TestSeeds.random();
  private final PendingHandshakes pendingHandshakes = new PendingHandshakes("h", this, random);
  private List<byte[]> keys = List.of();
  private long nowNs;

  @Test
  void aRepeatedHelloGetsTheSameWelcome() throws MalformedException {
    keys = List.of(new byte[32]);
    HandshakeInitiator dial = dial();
    byte[] welcome = answer(GOOD, dial.hello()).datagram();
    assertThat(welcome[0]).isEqualTo((byte) Envelope.WELCOME);
    assertThat(answer(GOOD, dial.hello()).datagram()).isEqualTo(welcome);
  }

  @Test
  void aCookieHoldsForOneAddressAndUnderAMinute() throws MalformedException {
    useUpTrust();
    HandshakeInitiator dial = dial();
    assertThat(takeCookie(dial, answer(GOOD, dial.hello()))).isTrue();
    byte[] hello = dial.hello();
    assertThat(isWelcome(answer(TestNetwork.address(1 << 20, 2), hello))).isFalse();
    assertThat(isWelcome(answer(TestNetwork.address(2 << 20, 1), hello))).isFalse();
    nowNs += 30 * Time.SECOND;
    useUpTrust();
    assertThat(isWelcome(answer(GOOD, hello))).isTrue();
    nowNs += 30 * Time.SECOND;
    useUpTrust();
    HandshakeInitiator later = dial();
    later.useCookie(dial.cookie());
    assertThat(isWelcome(answer(GOOD, later.hello()))).isFalse();
  }

  @Test
  void forgedSourcesGetAHundredWelcomesASecondAndKeepNobodyOut() throws MalformedException {
    byte[] hello = dial().hello();
    int welcomes = 0;
    for (int i = 0; i < 20_000; i++, nowNs += 100 * Time.MICROSECOND) {
      welcomes += isWelcome(answer(TestNetwork.address(i, 1), hello)) ? 1 : 0;
    }
    assertThat(welcomes).isBetween(295, 300);
    assertThat(call(GOOD, dial())).isTrue();
  }

  @Test
  void oneAddressOrHostCannotUseUpTheAllowance() throws MalformedException {
    useUpTrust();
    int fromOneAddress = 0;
    int fromOneHost = 0;
    for (int port = 1; port <= 2000; port++) {
      fromOneAddress += call(TestNetwork.address(1, 1), dial()) ? 1 : 0;
      fromOneHost += call(TestNetwork.address(2, port), dial()) ? 1 : 0;
    }
    assertThat(fromOneAddress).isEqualTo(8);
    assertThat(fromOneHost).isEqualTo(250);
    assertThat(call(GOOD, dial())).isTrue();
  }

  @Test
  void theAddressesOfOneIpv6NetworkAreOneHost() throws MalformedException, UnknownHostException {
    useUpTrust();
    int welcomes = 0;
    for (int i = 0; i < 500; i++) {
      InetAddress host = InetAddress.getByName("2001:db8::" + i);
      welcomes += call(new InetSocketAddress(host, 1), dial()) ? 1 : 0;
    }
    assertThat(welcomes).isEqualTo(250);
  }

  @Test
  void manyHostsWithoutTheKeyKeepNobodyOut() throws MalformedException {
    keys = List.of(CryptoPrimitives.randomKey(random));
    HandshakeInitiator wrong = dial();
    keys = List.of(CryptoPrimitives.randomKey(random));
    for (int host = 0; host < 1500; host++) {
      assertThat(call(TestNetwork.address(host, 1), wrong)).isFalse();
    }
    assertThat(call(GOOD, dial())).isTrue();
  }

  @Test
  void abandonedHandshakesTakeBoundedWorkAndMemory() throws MalformedException {
    long before = Heap.usedBytes();
    int welcomes = 0;
    for (int host = 0; host < 30_000; host++, nowNs += 500 * Time.MICROSECOND) {
      welcomes += call(TestNetwork.address(host, 1), dial()) ? 1 : 0;
    }
    assertThat(welcomes).isBetween(15_000, 16_000);
    assertThat(Heap.usedBytes() - before).isLessThan(6 << 20);
    nowNs += Time.SECOND;
    assertThat(call(GOOD, dial())).isTrue();
  }

  @Test
  void aGuestWaitsTwoMinutes() throws MalformedException {
    HandshakeInitiator dial = dial();
    byte[] welcome = answer(GOOD, dial.hello()).datagram();
    long id = dial.finish(Welcome.decode(welcome, welcome.length)).session().terms().remoteId();
    assertThat(pendingHandshakes.find(120 * Time.SECOND, id)).isNotNull();
    assertThat(pendingHandshakes.find(120 * Time.SECOND + 1, id)).isNull();
  }

  @Test
  void theLaterHandshakesOfSlowDialersPushOutNobodysFirst() throws MalformedException {
    HandshakeInitiator dial = dial();
    byte[] welcome = answer(GOOD, dial.hello()).datagram();
    long id = dial.finish(Welcome.decode(welcome, welcome.length)).session().terms().remoteId();
    for (int i = 0; i < 10_000; i++, nowNs += 2 * Time.MILLISECOND) {
      assertThat(call(TestNetwork.address(i % 1000, 1), dial())).isTrue();
    }
    assertThat(pendingHandshakes.find(nowNs, id)).isNotNull();
  }

  @Test
  void aHelloForAnotherNameOrFromOurOwnIsRefused() throws MalformedException {
    for (String[] names : new String[][] {{"c", "other"}, {"h", "h"}}) {
      HandshakeInitiator dial =
          new HandshakeInitiator(
              names[0], names[1], transportParameters(0, "c"), HandshakeKeys.of(null), random);
      assertThat(answer(GOOD, dial.hello()).dropReason()).isEqualTo(DropReason.WRONG_NAME);
    }
  }

  private HandshakeInitiator dial() {
    return new HandshakeInitiator(
        "c",
        "h",
        transportParameters(0, "c"),
        HandshakeKeys.of(keys.isEmpty() ? null : keys.get(0)),
        random);
  }

  private void useUpTrust() throws MalformedException {
    for (int i = 0; i < 100; i++) {
      answer(TestNetwork.address(3 << 20, 1), dial().hello());
    }
  }

  /** Says hello, with a cookie if one is asked for, and returns whether it was welcomed. */
  private boolean call(InetSocketAddress from, HandshakeInitiator dial) throws MalformedException {
    PendingHandshakes.Reply reply = answer(from, dial.hello());
    return isWelcome(takeCookie(dial, reply) ? answer(from, dial.hello()) : reply);
  }

  private PendingHandshakes.Reply answer(InetSocketAddress from, byte[] hello)
      throws MalformedException {
    PendingHandshakes.Reply reply = pendingHandshakes.onHello(nowNs, from, hello, hello.length);
    if (reply.datagram() != null) {
      assertThat(reply.datagram().length).isLessThanOrEqualTo(3 * hello.length);
    }
    return reply;
  }

  private static boolean takeCookie(HandshakeInitiator dial, PendingHandshakes.Reply reply)
      throws MalformedException {
    if (reply.dropReason() != null || isWelcome(reply)) {
      return false;
    }
    return dial.useCookie(Notice.decode(reply.datagram(), reply.datagram().length).cookie());
  }

  private static boolean isWelcome(PendingHandshakes.Reply reply) {
    return reply.datagram() != null && reply.datagram()[0] == (byte) Envelope.WELCOME;
  }

  @Override
  public Keyring keyring() {
    return Keyring.EMPTY.withClusterKeys(keys);
  }

  @Override
  public boolean hasRoomFor(String peer) {
    return true;
  }

  @Override
  public TransportParameters transportParameters(long nowNs, String peer) {
    return TransportParameters.of(EndpointSettings.named(peer), 1, 1);
  }

  @Override
  public long liveId(String peer) {
    return 0;
  }
}
