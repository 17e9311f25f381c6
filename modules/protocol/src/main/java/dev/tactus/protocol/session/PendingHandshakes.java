package dev.tactus.protocol.session;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireWriter;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The responder's side of handshakes. A session waits here until its first packet shows that the
 * dialer is live and holds the key, so a replayed hello displaces nothing. No reply is over three
 * times the size of its hello, which limits amplification.
 */
public final class PendingHandshakes {
  /** How long either side waits for the next step of a handshake: longer than any round trip. */
  public static final long TIMEOUT_NS = 120 * Time.SECOND;

  private static final int CAPACITY = 2048;

  /**
   * A dialer on a slow link begins many handshakes, and mostly uses the first. The others wait
   * apart, so that they push out nobody's first.
   */
  private static final int SPARE_CAPACITY = 1024;

  private final String self;
  private final Host host;
  private final RandomGenerator random;
  private final AddressValidator addressValidator;
  private final Map<InetSocketAddress, Pending> firsts = new LinkedHashMap<>();
  private final Map<Caller, Pending> spares = new LinkedHashMap<>();
  private final Map<Long, Pending> byId = new HashMap<>();

  /** What the responder needs to know of its node. */
  public interface Host {
    Keyring keyring();

    /** Whether this peer is known, or can be added. */
    boolean hasRoomFor(String peer);

    /** Returns our transport parameters for this peer, with the next generation. */
    TransportParameters transportParameters(long nowNs, String peer);

    /** Returns our id for the session that we have with this peer, or 0. */
    long liveId(String peer);

    /** Whether this incarnation has lost its name to another that is still live. */
    default boolean isNameInUse(long nowNs, String peer, long incarnation) {
      return false;
    }

    /** Notes that a hello under this name is welcomed. */
    default void onWelcomed(long nowNs, String peer) {}
  }

  /** What to send back, and what was wrong with the hello. */
  public record Reply(
      byte @Nullable [] datagram, @Nullable DropReason dropReason, @Nullable Cause cause) {

    Reply(byte @Nullable [] datagram, @Nullable DropReason dropReason) {
      this(datagram, dropReason, null);
    }
  }

  /** Says more than a {@link DropReason}. The texts of one kind differ only in names and keys. */
  public record Cause(String kind, String text) {}

  private record Caller(InetSocketAddress address, long helloId) {}

  /** A session that was welcomed, and has not yet been used. */
  public static final class Pending {
    private final Caller caller;
    private final Session session;
    private final byte[] welcome;
    private final long arrivedNs;
    private long welcomedNs;
    private int welcomesSent;

    private Pending(Caller caller, Session session, byte[] welcome, long arrivedNs) {
      this.caller = caller;
      this.session = session;
      this.welcome = welcome;
      this.arrivedNs = arrivedNs;
    }

    public Session session() {
      return session;
    }

    public InetSocketAddress address() {
      return caller.address();
    }

    public long arrivedNs() {
      return arrivedNs;
    }

    public int welcomesSent() {
      return welcomesSent;
    }

    public int welcomeBytes() {
      return welcome.length;
    }
  }

  public PendingHandshakes(String self, Host host, RandomGenerator random) {
    this.self = self;
    this.host = host;
    this.random = random;
    addressValidator = new AddressValidator(random);
  }

  public Reply onHello(long nowNs, InetSocketAddress from, byte[] datagram, int length)
      throws MalformedException {
    Hello hello = Hello.decode(datagram, length);
    if (hello.version() != Envelope.VERSION) {
      return refuse(hello, Notice.Reason.OTHER_VERSION, DropReason.OTHER_VERSION);
    }
    if (hello.security() != host.keyring().security()) {
      return refuse(hello, HelloReader.ofOtherSecurity(hello, host.keyring()));
    }
    trim(nowNs, firsts.values(), CAPACITY);
    trim(nowNs, spares.values(), SPARE_CAPACITY);
    Caller caller = new Caller(from, hello.id());
    Pending first = firsts.get(from);
    Pending known = first != null && first.caller.equals(caller) ? first : spares.get(caller);
    if (known != null) {
      remove(known);
      return welcome(nowNs, known, length);
    }
    return switch (addressValidator.validate(nowNs, from, hello.cookie())) {
      case ACCEPT -> admit(nowNs, caller, hello, length);
      case BUSY -> new Reply(null, DropReason.OVERLOAD);
      case RETRY -> {
        Notice retry =
            new Notice(Notice.Reason.RETRY, hello.id(), addressValidator.cookie(nowNs, from));
        yield new Reply(retry.encode(), null);
      }
    };
  }

  public @Nullable Pending find(long nowNs, long localId) {
    Pending pending = byId.get(localId);
    return pending == null || nowNs - pending.welcomedNs > TIMEOUT_NS ? null : pending;
  }

  public void remove(Pending pending) {
    firsts.remove(pending.address(), pending);
    spares.remove(pending.caller);
    byId.remove(pending.session.terms().localId());
  }

  /** Drops the handshakes of a peer that is forgotten, as they carry our old incarnation. */
  public void removeAll(String peer) {
    List.copyOf(byId.values()).stream()
        .filter(pending -> pending.session.terms().peer().equals(peer))
        .forEach(this::remove);
  }

  /**
   * Drops every handshake, as what it agreed no longer holds. Its dialer will send another hello.
   */
  public void clear() {
    firsts.clear();
    spares.clear();
    byId.clear();
  }

  private Reply admit(long nowNs, Caller caller, Hello hello, int length)
      throws MalformedException {
    Keyring keyring = host.keyring();
    // To read a hello with an identity takes as many Diffie-Hellmans as to answer any.
    if (keyring.identity() != null && !addressValidator.allowsSession(nowNs)) {
      return new Reply(null, DropReason.OVERLOAD);
    }
    HelloReader.Result result = HelloReader.read(self, hello, keyring, random);
    if (!(result instanceof HelloReader.Opened opened)) {
      return refuse(hello, (HelloReader.Refused) result);
    }
    String peer = opened.peer();
    TransportParameters theirs = TransportParameters.read(opened.greeting());
    if (host.isNameInUse(nowNs, peer, theirs.incarnation())) {
      return refuse(hello, Notice.Reason.NAME_IN_USE, DropReason.NAME_IN_USE);
    }
    if (!addressValidator.allowsSession(nowNs)) {
      return new Reply(null, DropReason.OVERLOAD);
    }
    if (!host.hasRoomFor(peer)) {
      return refuse(hello, Notice.Reason.FULL, DropReason.OVERLOAD);
    }
    TransportParameters ours = host.transportParameters(nowNs, peer);
    long generation = Math.max(ours.generation(), theirs.generation());
    long localId = random.nextLong();
    WireWriter payload = new WireWriter(Hello.MAX_BYTES).u64(localId).u64(host.liveId(peer));
    byte[] message =
        opened.handshake().write(ours.agreedWith(theirs, generation).write(payload).toArray());
    Session.Terms terms =
        new Session.Terms(peer, localId, hello.id(), false, theirs.agreedWith(ours, generation));
    Session session =
        new Session(terms, opened.handshake().protection(), opened.handshake().keys());
    Pending pending =
        new Pending(caller, session, new Welcome(hello.id(), message).encode(), nowNs);
    return welcome(nowNs, pending, length);
  }

  /** Moves the handshake to the end of its queue, and returns its welcome. */
  private Reply welcome(long nowNs, Pending pending, int helloBytes) {
    if (firsts.putIfAbsent(pending.address(), pending) != null) {
      spares.put(pending.caller, pending);
    }
    byId.put(pending.session.terms().localId(), pending);
    pending.welcomedNs = nowNs;
    if (pending.welcome.length > 3 * helloBytes) {
      return new Reply(null, DropReason.UNREADABLE);
    }
    pending.welcomesSent++;
    host.onWelcomed(nowNs, pending.session.terms().peer());
    return new Reply(pending.welcome, null);
  }

  private static Reply refuse(Hello hello, Notice.Reason reason, DropReason dropReason) {
    return new Reply(new Notice(reason, hello.id()).encode(), dropReason);
  }

  private static Reply refuse(Hello hello, HelloReader.Refused refused) {
    byte[] notice = new Notice(refused.notice(), hello.id()).encode();
    return new Reply(notice, refused.drop(), new Cause(refused.kind(), refused.text()));
  }

  private void trim(long nowNs, Collection<Pending> queue, int capacity) {
    while (!queue.isEmpty()) {
      Pending oldest = queue.iterator().next();
      if (queue.size() <= capacity && nowNs - oldest.welcomedNs <= TIMEOUT_NS) {
        return;
      }
      remove(oldest);
    }
  }
}
