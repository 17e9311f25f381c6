package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The result of a handshake: two connection ids, packet protection and a replay window. Each
 * further path has one of its own, with the same terms and other keys.
 */
public final class Session {
  private final Terms terms;
  private final PacketProtection protection;
  private final HandshakeKeys keys;
  private final ReplayWindow replays = new ReplayWindow();
  private final SentHistory sent;
  private final int pathId;

  /** That of the handshake's path, which counts the packets of all. */
  private final Session first;

  private long nextOrder;
  private long newestNumber = -1;
  private int newestFingerprint;
  private boolean numberReused;

  /**
   * What the handshake settled.
   *
   * @param localId what the peer's packets carry
   * @param remoteId what ours carry
   * @param dialed whether this side began it
   * @param theirs the peer's greeting, with only the capabilities that both ends have
   */
  public record Terms(
      String peer, long localId, long remoteId, boolean dialed, TransportParameters theirs) {}

  /** An authentic packet that was not seen before. */
  public record Packet(long number, WireReader body, int datagramBytes) {}

  Session(Terms terms, PacketProtection protection, HandshakeKeys keys) {
    this(terms, protection, keys, 0, null);
  }

  private Session(
      Terms terms,
      PacketProtection protection,
      HandshakeKeys keys,
      int pathId,
      @Nullable Session first) {
    this.pathId = pathId;
    this.first = first == null ? this : first;
    this.terms = terms;
    this.protection = protection;
    this.keys = keys;
    sent = new SentHistory(terms.theirs().generation(), terms.localId());
  }

  /** Returns the connection id of a packet. */
  public static long connectionId(byte[] datagram, int length) throws MalformedException {
    return new WireReader(datagram, 1, length).u64();
  }

  /** Returns the id of a packet's path: 0 for the handshake's, and otherwise from 1 to 255. */
  public static int pathId(byte[] datagram, int length) throws MalformedException {
    if ((datagram[0] & 0xff) == Envelope.PACKET) {
      return 0;
    }
    int id = new WireReader(datagram, 1 + Long.BYTES, length).u8();
    if (id == 0) {
      throw new MalformedException("a further path with the id of the first");
    }
    return id;
  }

  /** Returns the keys and numbers of a further path. Only one of each id may ever send. */
  public Session ofPath(int id) {
    return new Session(terms, first.protection.ofPath(id), keys, id, first);
  }

  public int pathId() {
    return pathId;
  }

  /** The next packet's place among those of all paths. */
  public long nextOrder() {
    return first.nextOrder;
  }

  public Terms terms() {
    return terms;
  }

  public SentHistory sentHistory() {
    return sent;
  }

  /** Returns the newest packet of this session, or the given one if none has come. */
  public @Nullable LastReceived lastReceivedOr(@Nullable LastReceived earlier) {
    TransportParameters theirs = terms.theirs();
    return newestNumber < 0
        ? earlier
        : new LastReceived(
            theirs.incarnation(),
            theirs.generation(),
            terms.remoteId(),
            newestNumber,
            newestFingerprint);
  }

  public HandshakeKeys keys() {
    return keys;
  }

  /** Whether so many packets went unacked that the peer may lack the key of the next one. */
  public boolean isKeyPhaseAheadOfPeer(long nextNumber, long largestAcked) {
    return !protection.isKeyKnown(nextNumber, largestAcked);
  }

  /** Whether the peer has sent two different packets under one number, which no replay does. */
  public boolean hasPeerReusedNumber() {
    return numberReused;
  }

  /** Starts a packet that will be at most {@code size} bytes long once sealed. */
  public void begin(WireWriter out, long number, int size) {
    out.reset(size - protection.overhead());
    out.u8(pathId == 0 ? Envelope.PACKET : Envelope.PATH_PACKET).u64(terms.remoteId());
    if (pathId != 0) {
      out.u8(pathId);
    }
    out.varint(number);
  }

  /** Seals the packet that {@link #begin} started, and returns its length. */
  public int protect(WireWriter out, long number) {
    first.nextOrder++;
    int body = numberOffset() + WireWriter.sizeOf(number);
    int length = protection.protect(number, out.array(), body, out.position());
    sent.onSent(number, fingerprint(out.array(), length));
    return length;
  }

  /** Opens a packet in place, and returns null if it is a duplicate. */
  public @Nullable Packet open(byte[] datagram, int length) throws MalformedException {
    WireReader header = new WireReader(datagram, numberOffset(), length);
    long number = header.varint();
    int fingerprint = fingerprint(datagram, length);
    int end = protection.unprotect(number, datagram, header.position(), length);
    if (!replays.accept(number)) {
      numberReused |= replays.differs(number, fingerprint);
      return null;
    }
    replays.remember(number, fingerprint);
    if (number > newestNumber) {
      newestNumber = number;
      newestFingerprint = fingerprint;
    }
    return new Packet(number, new WireReader(datagram, header.position(), end), length);
  }

  private int numberOffset() {
    return 1 + Long.BYTES + (pathId == 0 ? 0 : 1);
  }

  /** A packet ends in a tag or a checksum, which depends on all of it. */
  private static int fingerprint(byte[] datagram, int length) {
    return ByteBuffer.wrap(datagram).getInt(length - Integer.BYTES);
  }

  /** Frees memory while the peer is silent. */
  public void trim() {
    protection.trim();
  }
}
