package dev.tactus.protocol.session;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Fingerprints;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.util.Arrays;
import java.util.Objects;
import java.util.random.RandomGenerator;

/** Decrypts a hello with a node's keys, and finds out who sent it. */
final class HelloReader {
  private static final String OTHER_CLUSTER_KEY =
      "it has another cluster key, or only one side has a key";

  /** What became of a hello. */
  sealed interface Result {}

  /** It is from this peer, and {@code greeting} reads the rest of its payload. */
  record Opened(HandshakeState handshake, String peer, WireReader greeting) implements Result {}

  /**
   * It gets no session.
   *
   * @param kind the same for all refusals of one cause, so that the log can bound each
   * @param text the cause, for the log
   */
  record Refused(Notice.Reason notice, DropReason drop, String kind, String text)
      implements Result {

    Refused(Notice.Reason notice, DropReason drop, String text) {
      this(notice, drop, text, text);
    }
  }

  private HelloReader() {}

  /** Refuses a hello whose kinds of key are not ours, without reading it. */
  static Refused ofOtherSecurity(Hello hello, Keyring keyring) {
    if (hello.security().hasIdentity() == keyring.security().hasIdentity()) {
      return wrongKey(OTHER_CLUSTER_KEY);
    }
    return hello.security().hasIdentity()
        ? wrongKey("it offers an identity, and this node has none")
        : new Refused(Notice.Reason.WRONG_KEY, DropReason.UNTRUSTED, "it offers no identity");
  }

  static Result read(String self, Hello hello, Keyring keyring, RandomGenerator random)
      throws MalformedException {
    if (keyring.identity() != null) {
      return readWithIdentity(self, hello, keyring, random);
    }
    // A wrong cluster key costs a few hashes, and no Diffie-Hellman.
    for (HandshakeKeys keys : keyring.toward(self)) {
      HandshakeState handshake = HandshakeState.start(false, keys, hello.id(), random);
      byte[] payload;
      try {
        payload = handshake.read(hello.handshake());
      } catch (MalformedException anotherKey) {
        continue;
      }
      return readNames(self, handshake, new WireReader(payload));
    }
    return wrongKey(OTHER_CLUSTER_KEY);
  }

  private static Result readWithIdentity(
      String self, Hello hello, Keyring keyring, RandomGenerator random) throws MalformedException {
    HandshakeKeys own = new HandshakeKeys(null, keyring.identity(), null);
    NoiseHandshake handshake =
        HandshakeState.noise(hello.security(), false, own, hello.id(), random);
    WireReader in;
    try {
      in = new WireReader(handshake.read(hello.handshake()));
    } catch (MalformedException anotherKey) {
      return wrongKey("it expects another identity than this node has");
    }
    if (hello.security().hasClusterKey()) {
      byte[] named = in.bytes(Fingerprints.BYTES);
      keyring.clusterKeys().stream()
          .filter(key -> Arrays.equals(Fingerprints.of(key), named))
          .findFirst()
          .ifPresent(handshake::setClusterKey);
      if (handshake.keys().clusterKey() == null) {
        return wrongKey(OTHER_CLUSTER_KEY);
      }
    }
    Result result = readNames(self, handshake, in);
    return result instanceof Opened opened && !keyring.trusts(opened.peer(), handshake.keys())
        ? untrusted(opened.peer(), Objects.requireNonNull(handshake.keys().theirs()), keyring)
        : result;
  }

  private static Result readNames(String self, HandshakeState handshake, WireReader in)
      throws MalformedException {
    String peer = in.name();
    return in.name().equals(self) && !peer.equals(self)
        ? new Opened(handshake, peer, in)
        : new Refused(
            Notice.Reason.WRONG_NAME,
            DropReason.WRONG_NAME,
            "it is meant for a node of another name");
  }

  private static Refused untrusted(String peer, byte[] key, Keyring keyring) {
    String offer = "it calls itself '" + peer + "', and its key " + Fingerprints.hex(key);
    String owner = keyring.ownerOf(key).orElse(null);
    return new Refused(
        Notice.Reason.UNTRUSTED,
        DropReason.UNTRUSTED,
        owner == null ? "unknown" : "misnamed",
        offer + (owner == null ? " is unknown or withdrawn" : " is that of '" + owner + "'"));
  }

  private static Refused wrongKey(String text) {
    return new Refused(Notice.Reason.WRONG_KEY, DropReason.WRONG_KEY, text);
  }
}
