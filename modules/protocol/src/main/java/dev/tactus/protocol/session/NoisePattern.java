package dev.tactus.protocol.session;

import static dev.tactus.protocol.session.NoisePattern.Token.E;
import static dev.tactus.protocol.session.NoisePattern.Token.EE;
import static dev.tactus.protocol.session.NoisePattern.Token.ES;
import static dev.tactus.protocol.session.NoisePattern.Token.PSK;
import static dev.tactus.protocol.session.NoisePattern.Token.S;
import static dev.tactus.protocol.session.NoisePattern.Token.SE;
import static dev.tactus.protocol.session.NoisePattern.Token.SS;

import java.util.List;

/**
 * One of Noise's handshake patterns (sections 7.5 and 9.4).
 *
 * @param knownResponder whether the responder's static key is a pre-message
 */
record NoisePattern(String name, boolean knownResponder, List<Token> first, List<Token> second) {
  /** With a cluster key. */
  static final NoisePattern NN_PSK0 =
      new NoisePattern("NNpsk0", false, List.of(PSK, E), List.of(E, EE));

  /** With identities. */
  static final NoisePattern IK =
      new NoisePattern("IK", true, List.of(E, ES, S, SS), List.of(E, EE, SE));

  /** With both. */
  static final NoisePattern IK_PSK2 =
      new NoisePattern("IKpsk2", true, List.of(E, ES, S, SS), List.of(E, EE, SE, PSK));

  /** In a key agreement, the first letter is the initiator's key and the second the responder's. */
  enum Token {
    E,
    S,
    EE,
    ES,
    SE,
    SS,
    PSK
  }

  String protocolName() {
    return "Noise_" + name + "_25519_AESGCM_SHA256";
  }

  boolean hasPsk() {
    return first.contains(PSK) || second.contains(PSK);
  }
}
