package dev.tactus.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Fingerprints;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.StaticKey;
import dev.tactus.protocol.session.TransportParameters;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A hub that trusts the devices "one" and "two", each under a key of its own. */
class IdentitiesTest {
  private final TestNetwork network = new TestNetwork();
  private final byte[] clusterKey = network.newKey();
  private final byte[] hubKey = network.newKey();
  private final byte[] keyOfOne = network.newKey();
  private final byte[] keyOfTwo = network.newKey();
  private final Map<String, List<byte[]>> devices =
      Map.of("one", publicKeys(keyOfOne), "two", publicKeys(keyOfTwo));
  private final TestHost hub = network.start("the-hub").identities(hubKey, devices);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nothingShowsOnTheWireAndAReplayOpensNoSession(boolean withClusterKey) {
    byte[][] shared = withClusterKey ? new byte[][] {clusterKey} : new byte[0][];
    hub.keys(shared);
    List<TestDatagram> wire = network.capture();
    TestHost one = device("one", keyOfOne).keys(shared);
    one.send(hub.name, "a secret");
    network.runMs(100);
    hub.send("one", "an answer");
    network.runMs(100);
    assertThat(hub.received).containsExactly("a secret");
    assertThat(one.received).containsExactly("an answer");

    network.remove(one);
    TestHost restarted = network.start(hub.name, shared).identities(hubKey, devices);
    for (TestDatagram datagram : List.copyOf(wire)) {
      assertThat(new String(datagram.bytes(), ISO_8859_1))
          .doesNotContain("secret", hub.name, new String(PublicKeys.of(keyOfOne), ISO_8859_1));
      network.send(datagram.from(), hub.address, datagram.bytes());
      network.send(datagram.from(), restarted.address, datagram.bytes());
      network.runMs(5);
    }
    assertThat(hub.received).containsExactly("a secret");
    assertThat(restarted.received).isEmpty();
    assertThat(restarted.endpoint.report()).isEmpty();
  }

  @Test
  void anUnknownKeyIsRefused() {
    byte[] key = network.newKey();
    TestHost stranger = device("one", key);
    assertRefused(
        stranger,
        "'one', and its key " + Fingerprints.hex(PublicKeys.of(key)) + " is unknown or withdrawn");
    assertThat(trouble(stranger)).contains("does not trust this node's key under its name");
    assertThat(hub.endpoint.dropped(DropReason.UNTRUSTED)).isGreaterThan(10);
  }

  @Test
  void aStrangersNameStaysOnOneLineOfTheLog() {
    assertRefused(device("x\u2028ERROR", network.newKey()), "it calls itself 'x?ERROR'");
  }

  @Test
  void aTrustedKeyUnderAnotherNameIsRefused() {
    assertRefused(device("one", keyOfTwo), "is that of 'two'");
  }

  @Test
  void theClusterKeyAloneIsNotEnough() {
    hub.keys(clusterKey);
    assertRefused(network.start("one", clusterKey).list(hub), "it offers no identity");
  }

  @Test
  void norIsAnIdentityWithoutTheClusterKey() {
    hub.keys(clusterKey);
    assertRefused(device("one", keyOfOne).keys(network.newKey()), "another cluster key");
  }

  @Test
  void aDeviceSendsNothingToAHubWithAnotherKey() {
    hub.identities(network.newKey(), devices);
    TestHost one = device("one", keyOfOne);
    assertRefused(one, "it expects another identity");
    assertThat(trouble(one)).contains("another than the trusted one");
  }

  @Test
  void oneCauseDoesNotHideAnotherInTheLog() {
    device("one", keyOfTwo);
    device("stranger", network.newKey());
    network.start("old").list(hub);
    network.runMs(2000);
    assertThat(hub.warnings).hasSize(3);
  }

  @Test
  void aWithdrawnKeyEndsItsSessionAndNoOtherAndLosesNothing() {
    TestHost one = device("one", keyOfOne);
    TestHost two = device("two", keyOfTwo);
    network.runMs(100);
    List<TestDatagram> wire = network.capture();

    hub.identities(hubKey, Map.of("two", publicKeys(keyOfTwo)));
    one.send(hub.name, "from one");
    two.send(hub.name, "from two");
    hub.send("one", "to one");
    network.runMs(5000);
    assertThat(hub.received).containsExactly("from two");
    assertThat(one.received).isEmpty();
    assertThat(wire).noneMatch(d -> d.from().equals(two.address) && Endpoint.isHello(d.bytes(), 1));
    assertThat(hub.warnings).contains("ended the session with one: its key was withdrawn");
    assertThat(hub.endpoint.report("one").trouble().text()).contains("no public key is trusted");

    hub.identities(hubKey, devices);
    network.runMs(5000);
    assertThat(hub.received).containsExactly("from two", "from one");
    assertThat(one.received).containsExactly("to one");
  }

  @Test
  void bothKindsOfKeyRotateUnderLossWithoutLosingAMessage() {
    byte[] nextHubKey = network.newKey();
    byte[] nextClusterKey = network.newKey();
    hub.keys(clusterKey);
    TestHost one = device("one", keyOfOne).keys(clusterKey);
    network.lose(datagram -> network.random().nextInt(10) == 0);
    List<Runnable> steps =
        List.of(
            () -> one.identities(keyOfOne, Map.of(hub.name, publicKeys(hubKey, nextHubKey))),
            () -> hub.keys(nextClusterKey, clusterKey),
            () -> hub.identities(nextHubKey, devices),
            () -> one.keys(clusterKey, nextClusterKey),
            () -> hub.keys(nextClusterKey),
            () -> one.identities(keyOfOne, Map.of(hub.name, publicKeys(nextHubKey))));
    for (int i = 0; i < steps.size(); i++) {
      steps.get(i).run();
      one.send(hub.name, "step " + i);
      network.runMs(20_000);
      assertThat(hub.received).hasSize(i + 1);
    }
  }

  @Test
  void theLongestHelloFits() {
    String longest = "n".repeat(127);
    TestHost far = network.start(longest + "f", clusterKey);
    TestHost near = network.start(longest + "n", clusterKey);
    far.identities(hubKey, Map.of(near.name, publicKeys(keyOfOne)));
    near.identities(keyOfOne, Map.of(far.name, publicKeys(hubKey)));
    near.endpoint.setBudget(
        near.clockNs(), BudgetTerms.of(1L << 49, 31 * 86_400 * Time.SECOND), null);
    near.list(far).send(far.name, "first");
    network.runMs(100);

    // This hello also holds the last packet that was received, and a cookie takes 16 bytes more.
    List<TestDatagram> wire = network.capture();
    near.identities(keyOfTwo, Map.of(far.name, publicKeys(hubKey)));
    network.runMs(100);
    assertThat(far.received).containsExactly("first");
    assertThat(wire.get(0).bytes().length + 16).isBetween(450, 500);
  }

  @Test
  void publicKeysOfSmallOrderAreKnownWithoutAKeyAgreement() {
    TransportParameters greeting = TransportParameters.of(EndpointSettings.named("a"), 1, 1);
    for (String point : PublicKeys.OF_SMALL_ORDER) {
      byte[] key = HexFormat.of().parseHex(point);
      HandshakeKeys keys = new HandshakeKeys(null, StaticKey.of(hubKey), key);
      assertThatIllegalStateException()
          .isThrownBy(() -> new HandshakeInitiator("a", "b", greeting, keys, network.random()));
      key[31] |= (byte) 0x80;
      assertThatIllegalArgumentException()
          .isThrownBy(() -> hub.identities(hubKey, Map.of("one", List.of(key))));
    }
  }

  /** For 25 s it gets no session, and the hub logs the cause once in each ten. */
  private void assertRefused(TestHost device, String cause) {
    device.send(hub.name, "let me in");
    network.runMs(25_000);
    assertThat(hub.received).isEmpty();
    assertThat(hub.endpoint.report()).isEmpty();
    assertThat(hub.warnings).hasSize(3).allMatch(line -> line.contains(cause));
  }

  private TestHost device(String name, byte[] key) {
    return network.start(name).identities(key, Map.of(hub.name, publicKeys(hubKey))).list(hub);
  }

  private String trouble(TestHost device) {
    return device.endpoint.report(hub.name).trouble().text();
  }

  private static List<byte[]> publicKeys(byte[]... privateKeys) {
    return Stream.of(privateKeys).map(PublicKeys::of).toList();
  }
}
