package dev.tactus.protocol.session;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.WireWriter;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Bounds the work spent on handshakes, by address validation as in RFC 9000, section 8.1. A few
 * hellos a second are read without it. Beyond those a dialer must return a cookie from a retry, and
 * no one address or host can use up the rate of the others. Only hellos under the right key count
 * against the rate of sessions.
 */
final class AddressValidator {
  private static final int UNVALIDATED_PER_SECOND = 100;
  private static final int FROM_ONE_ADDRESS_PER_SECOND = 8;
  private static final int FROM_ONE_HOST_PER_SECOND = 250;
  private static final int SESSIONS_PER_SECOND = 1000;
  private static final int SLOTS = 4096;
  private static final long COOKIE_PERIOD_NS = 30 * Time.SECOND;

  /** An IPv6 host may use any address of its /64. */
  private static final int HOST_BYTES = 8;

  private final byte[] secret;
  private final RateLimiter unvalidated = new RateLimiter(UNVALIDATED_PER_SECOND);
  private final RateLimiter sessions = new RateLimiter(SESSIONS_PER_SECOND);
  private final Map<Integer, RateLimiter> byAddress = new HashMap<>();
  private final Map<Integer, RateLimiter> byHost = new HashMap<>();

  enum Verdict {
    ACCEPT,
    RETRY,
    BUSY
  }

  AddressValidator(RandomGenerator random) {
    secret = CryptoPrimitives.randomKey(random);
  }

  /** Decides whether a hello is read. */
  Verdict validate(long nowNs, InetSocketAddress from, byte[] cookie) {
    if (cookie.length == 0 || !isValid(nowNs, from, cookie)) {
      return unvalidated.tryAcquire(nowNs) ? Verdict.ACCEPT : Verdict.RETRY;
    }
    byte[] host = Arrays.copyOf(from.getAddress().getAddress(), HOST_BYTES);
    boolean allowed =
        slot(byAddress, cookie, FROM_ONE_ADDRESS_PER_SECOND).tryAcquire(nowNs)
            && slot(byHost, CryptoPrimitives.hmac(secret, host), FROM_ONE_HOST_PER_SECOND)
                .tryAcquire(nowNs);
    return allowed ? Verdict.ACCEPT : Verdict.BUSY;
  }

  /** Decides whether a hello that was read gets a session, which costs a Diffie-Hellman. */
  boolean allowsSession(long nowNs) {
    return sessions.tryAcquire(nowNs);
  }

  byte[] cookie(long nowNs, InetSocketAddress address) {
    WireWriter subject = new WireWriter(32).u64(Math.floorDiv(nowNs, COOKIE_PERIOD_NS));
    subject.u16(address.getPort()).bytes(address.getAddress().getAddress());
    return Arrays.copyOf(CryptoPrimitives.hmac(secret, subject.toArray()), Notice.COOKIE_BYTES);
  }

  private boolean isValid(long nowNs, InetSocketAddress from, byte[] cookie) {
    return MessageDigest.isEqual(cookie, cookie(nowNs, from))
        || MessageDigest.isEqual(cookie, cookie(nowNs - COOKIE_PERIOD_NS, from));
  }

  /** Slots go by a keyed hash, so a caller cannot choose whose it shares. */
  private static RateLimiter slot(
      Map<Integer, RateLimiter> slots, byte[] keyedHash, int perSecond) {
    int slot = Math.floorMod(Arrays.hashCode(keyedHash), SLOTS);
    return slots.computeIfAbsent(slot, unused -> new RateLimiter(perSecond));
  }
}
