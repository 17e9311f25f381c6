package dev.tactus.protocol;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.session.Dial;
import java.net.InetSocketAddress;
import java.util.List;

/** Says hello to one peer until it answers: quickly at first, and then at the pace of probes. */
final class Dialer {
  private static final long FIRST_INTERVAL_NS = 100 * Time.MILLISECOND;

  /** So many hellos leave within the first three seconds. */
  private static final int QUICK_HELLOS = 10;

  private final Peer peer;
  private final Shared shared;
  private Dial dial;
  private int keyIndex;
  private int hellos;
  private int retryHello;
  private int quickLeft;
  private boolean helloOwed;
  private long sentNs = Time.LONG_AGO;
  private long intervalNs = FIRST_INTERVAL_NS;

  /** Starts to dial, quickly if there is reason to think that someone is there. */
  Dialer(Peer peer, boolean quick) {
    this.peer = peer;
    shared = peer.shared;
    quickLeft = quick ? QUICK_HELLOS : 0;
    helloOwed = quick;
    dial = newDial();
  }

  Dial dial() {
    return dial;
  }

  /** When a quick hello is due, or never once only the probes' pace is left. */
  long quickDueNs() {
    if (helloOwed) {
      return Time.LONG_AGO;
    }
    return quickLeft > 0 ? sentNs + intervalNs : Time.NEVER;
  }

  /** Whether the quick hellos are spent, and each of these addresses has had a turn. */
  boolean hasTried(List<InetSocketAddress> addresses) {
    return quickDueNs() == Time.NEVER && hellos >= addresses.size();
  }

  /** Sends a hello to one of the addresses, which take turns. */
  int sayHello(long nowNs, List<InetSocketAddress> addresses, Transmitter out) {
    byte[] hello = dial.hello();
    out.transmit(addresses.get(hellos % addresses.size()), hello, hello.length);
    peer.context.ledger().onSent(Purpose.OTHER, hello.length);
    hellos++;
    intervalNs += sentNs == Time.LONG_AGO ? 0 : intervalNs / 4;
    intervalNs = Math.min(intervalNs, Time.SECOND);
    quickLeft = Math.max(0, quickLeft - 1);
    helloOwed = false;
    sentNs = nowNs;
    return hello.length;
  }

  /** Returns the one of these addresses that had the last turn. */
  InetSocketAddress lastAddress(List<InetSocketAddress> addresses) {
    return addresses.get(Math.floorMod(hellos - 1, addresses.size()));
  }

  /** Takes a round trip from the welcome, unless it may answer an earlier hello. */
  void onWelcome(long nowNs) {
    if (hellos == 1 && !peer.context.link().roundTrip().isMeasured()) {
      peer.context.link().roundTrip().sample(Math.max(Time.MICROSECOND, nowNs - sentNs));
    }
  }

  /** Answers at once, but not twice in a row, so that endless retries make no loop. */
  void onRetry(byte[] cookie) {
    if (dial.useCookie(cookie) && hellos > retryHello) {
      helloOwed = true;
      retryHello = hellos + 1;
    }
  }

  boolean hasTriedAllKeys() {
    return keyIndex + 1 >= shared.keys.size();
  }

  /** During a rotation the peer may hold only our other key. */
  void onWrongKey() {
    if (shared.keys.size() > 1) {
      stop();
      keyIndex++;
      dial = newDial();
      helloOwed |= keyIndex == 1;
    }
  }

  /** Starts over with the first of the new keys, at the same pace. */
  void onKeysChanged() {
    stop();
    keyIndex = 0;
    dial = newDial();
  }

  /** Leaves only the pace of probes. */
  void slowDown() {
    quickLeft = 0;
    helloOwed = false;
  }

  void stop() {
    shared.byLocalId.remove(dial.id());
  }

  private Dial newDial() {
    List<byte[]> keys = shared.keys;
    byte[] key = keys.isEmpty() ? null : keys.get(keyIndex % keys.size());
    Dial fresh =
        new Dial(shared.settings().name(), peer.name(), peer.greeting(), key, shared.random);
    shared.byLocalId.put(fresh.id(), peer);
    return fresh;
  }
}
