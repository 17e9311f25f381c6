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
 * Bounds the work spent on handshakes. A few are taken on trust. Beyond those a caller must prove
 * its address by returning a cookie, and no one address can use up the allowance of the others.
 */
final class Doorman {
  private static final int ON_TRUST_PER_SECOND = 100;
  private static final int PROVEN_PER_SECOND = 1000;
  private static final int FROM_ONE_ADDRESS_PER_SECOND = 8;
  private static final int ADDRESS_SLOTS = 4096;
  private static final long COOKIE_PERIOD_NS = 30 * Time.SECOND;

  private final byte[] secret;
  private final Allowance onTrust = new Allowance(ON_TRUST_PER_SECOND);
  private final Allowance proven = new Allowance(PROVEN_PER_SECOND);
  private final Map<Integer, Allowance> byAddress = new HashMap<>();

  enum Verdict {
    ENTER,
    PROVE_ADDRESS,
    BUSY
  }

  Doorman(RandomGenerator random) {
    secret = Primitives.randomKey(random);
  }

  Verdict judge(long nowNs, InetSocketAddress from, byte[] cookie) {
    if (cookie.length == 0 || !isValid(nowNs, from, cookie)) {
      return onTrust.take(nowNs) ? Verdict.ENTER : Verdict.PROVE_ADDRESS;
    }
    // The cookie is a keyed hash of the address, so a caller cannot choose whose slot it shares.
    int slot = Math.floorMod(Arrays.hashCode(cookie), ADDRESS_SLOTS);
    Allowance own =
        byAddress.computeIfAbsent(slot, unused -> new Allowance(FROM_ONE_ADDRESS_PER_SECOND));
    return own.take(nowNs) && proven.take(nowNs) ? Verdict.ENTER : Verdict.BUSY;
  }

  byte[] cookie(long nowNs, InetSocketAddress address) {
    WireWriter subject = new WireWriter(32).u64(Math.floorDiv(nowNs, COOKIE_PERIOD_NS));
    subject.u16(address.getPort()).bytes(address.getAddress().getAddress());
    return Arrays.copyOf(Primitives.hmac(secret, subject.toArray()), Notice.COOKIE_BYTES);
  }

  private boolean isValid(long nowNs, InetSocketAddress from, byte[] cookie) {
    return MessageDigest.isEqual(cookie, cookie(nowNs, from))
        || MessageDigest.isEqual(cookie, cookie(nowNs - COOKIE_PERIOD_NS, from));
  }
}
