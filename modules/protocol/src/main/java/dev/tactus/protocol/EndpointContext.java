package dev.tactus.protocol;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.budget.BudgetAccount;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.session.Keyring;
import dev.tactus.protocol.session.RateLimiter;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.sr.receive.ReceiveBuffer;
import dev.tactus.protocol.sr.send.PolicyTable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The state that all peers of one endpoint share. */
final class EndpointContext {
  private static final long WARNING_INTERVAL_NS = 10 * Time.SECOND;
  private static final long REMINDER_INTERVAL_NS = 3600 * Time.SECOND;

  final EndpointListener listener;
  final RandomGenerator random;
  final PolicyTable policies;
  final ReceiveBuffer receiveBuffer;
  final PacketBuilder packetBuilder;

  /** The peers by the id that their packets, or the answers to our hello, carry. */
  final Map<Long, Peer> byLocalId = new HashMap<>();

  /** The peers by the id that our packets carry. */
  final Map<Long, Peer> byRemoteId = new HashMap<>();

  /** Bounds the key pairs that are made for hellos which could have been repeated instead. */
  final RateLimiter extraHandshakes = new RateLimiter(20);

  final PeerScheduler peerScheduler = new PeerScheduler();
  LinkTable links = LinkTable.SINGLE;
  Keyring keyring = Keyring.EMPTY;
  @Nullable BudgetAccount budget;
  boolean demand;
  boolean draining;

  private final long[] dropped = new long[DropReason.values().length];
  private final Map<Object, Long> warnedNs = new HashMap<>();

  EndpointContext(EndpointSettings settings, EndpointListener listener, RandomGenerator random) {
    this.listener = listener;
    this.random = random;
    policies = new PolicyTable(settings, random.nextLong());
    receiveBuffer = new ReceiveBuffer(settings.limits());
    packetBuilder = new PacketBuilder(settings.largestDatagram());
  }

  EndpointSettings settings() {
    return policies.settings();
  }

  TransportParameters transportParameters(long nowNs, long incarnation, long generation) {
    return TransportParameters.of(settings(), incarnation, generation)
        .withBudget(budget == null ? null : budget.statement(nowNs));
  }

  void countDrop(DropReason dropReason) {
    dropped[dropReason.ordinal()]++;
  }

  long dropped(DropReason dropReason) {
    return dropped[dropReason.ordinal()];
  }

  /** Warns, unless a warning of this kind was given in the last ten seconds. Says if it did. */
  boolean warn(long nowNs, Object kind, Supplier<String> text) {
    return warn(nowNs, kind, WARNING_INTERVAL_NS, text);
  }

  /** Warns of a state that may last for days, once an hour. */
  void remind(long nowNs, Object kind, Supplier<String> text) {
    warn(nowNs, kind, REMINDER_INTERVAL_NS, text);
  }

  private boolean warn(long nowNs, Object kind, long intervalNs, Supplier<String> text) {
    if (nowNs - warnedNs.getOrDefault(kind, Time.LONG_AGO) < intervalNs) {
      return false;
    }
    warnedNs.put(kind, nowNs);
    listener.warning(Names.printable(text.get()));
    return true;
  }
}
