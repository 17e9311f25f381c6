package dev.tactus.protocol.session;

import dev.tactus.protocol.api.Fingerprints;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** The initiator's side of one handshake, under one set of keys. Its hello may be retransmitted. */
public final class HandshakeInitiator {
  private final String peer;
  private final TransportParameters ours;
  private final long id;
  private final HandshakeState handshake;
  private final byte[] firstMessage;
  private byte[] cookie = {};

  /**
   * A finished handshake.
   *
   * @param liveId the peer's id for a session that it still has with us, or 0
   */
  public record Completed(Session session, long liveId) {}

  public HandshakeInitiator(
      String self,
      String peer,
      TransportParameters ours,
      HandshakeKeys keys,
      RandomGenerator random) {
    this.peer = peer;
    this.ours = ours;
    id = random.nextLong();
    handshake = HandshakeState.start(true, keys, id, random);
    WireWriter out = new WireWriter(Hello.MAX_BYTES);
    if (keys.own() != null && keys.clusterKey() != null) {
      // IKpsk2 first uses the cluster key in the answer, so the peer must be told which one.
      out.bytes(Fingerprints.of(keys.clusterKey()));
    }
    byte[] payload = ours.write(out.text(self).text(peer)).toArray();
    try {
      firstMessage = handshake.write(payload);
    } catch (MalformedException e) {
      throw new IllegalStateException("a trusted key is of small order", e);
    }
  }

  public long id() {
    return id;
  }

  public byte[] hello() {
    return new Hello(Envelope.VERSION, id, handshake.keys().security(), cookie, firstMessage)
        .encode();
  }

  public boolean uses(HandshakeKeys keys) {
    return handshake.keys().isSameAs(keys);
  }

  public byte[] cookie() {
    return cookie;
  }

  /** Takes a retry's cookie, and returns whether it is a new one. */
  public boolean useCookie(byte[] given) {
    boolean changed = !Arrays.equals(cookie, given);
    cookie = given;
    return changed;
  }

  public Completed finish(Welcome welcome) throws MalformedException {
    WireReader in = new WireReader(handshake.read(welcome.handshake()));
    long remoteId = in.u64();
    long liveId = in.u64();
    TransportParameters theirs = TransportParameters.read(in);
    Session.Terms terms =
        new Session.Terms(peer, id, remoteId, true, theirs.agreedWith(ours, theirs.generation()));
    return new Completed(new Session(terms, handshake.protection(), handshake.keys()), liveId);
  }
}
