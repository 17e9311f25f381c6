package dev.tactus.protocol;

import dev.tactus.protocol.api.Anomaly;
import dev.tactus.protocol.api.Events;
import dev.tactus.protocol.api.Settings;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.Draft;
import dev.tactus.protocol.session.Allowance;
import dev.tactus.protocol.sr.Policies;
import dev.tactus.protocol.sr.Room;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** What all peers of one stack have in common. */
final class Shared {
  private static final long WARNING_INTERVAL_NS = 10 * Time.SECOND;

  final Events events;
  final RandomGenerator random;
  final Policies policies;
  final Room room;
  final Draft draft;

  /** The peers by the id that their packets, or the answers to our hello, carry. */
  final Map<Long, Peer> byLocalId = new HashMap<>();

  /** The peers by the id that our packets carry. */
  final Map<Long, Peer> byRemoteId = new HashMap<>();

  /** Bounds the key pairs that are made for hellos which could have been repeated instead. */
  final Allowance extraHandshakes = new Allowance(20);

  final Agenda agenda = new Agenda();
  List<byte[]> keys = List.of();
  boolean demand;
  boolean draining;

  private final long[] dropped = new long[Anomaly.values().length];
  private final Map<Object, Long> warnedNs = new HashMap<>();

  Shared(Settings settings, Events events, RandomGenerator random) {
    this.events = events;
    this.random = random;
    policies = new Policies(settings, random.nextLong());
    room = new Room(settings.limits());
    draft = new Draft(settings.largestDatagram());
  }

  Settings settings() {
    return policies.settings();
  }

  void drop(Anomaly anomaly) {
    dropped[anomaly.ordinal()]++;
  }

  long dropped(Anomaly anomaly) {
    return dropped[anomaly.ordinal()];
  }

  /** Warns, unless a warning of this kind was given in the last ten seconds. Says if it did. */
  boolean warn(long nowNs, Object kind, Supplier<String> text) {
    if (nowNs - warnedNs.getOrDefault(kind, Time.LONG_AGO) < WARNING_INTERVAL_NS) {
      return false;
    }
    warnedNs.put(kind, nowNs);
    events.warning(text.get());
    return true;
  }
}
