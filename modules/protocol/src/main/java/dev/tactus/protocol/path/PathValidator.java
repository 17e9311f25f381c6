package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import java.net.InetSocketAddress;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The peer's address. When its newest packets come from another one, that address gets a challenge
 * for each few of them, and nothing else until it responds (RFC 9000, section 8.2).
 */
public final class PathValidator {
  private final RandomGenerator random;
  private InetSocketAddress address;
  private @Nullable InetSocketAddress candidate;
  private long token;
  private boolean challengeDue;
  private long challengedNs = Time.LONG_AGO;
  private boolean responseDue;
  private long response;

  public PathValidator(InetSocketAddress address, RandomGenerator random) {
    this.address = address;
    this.random = random;
  }

  public InetSocketAddress address() {
    return address;
  }

  /** Moves to an address that is proven. */
  public void moveTo(InetSocketAddress proven) {
    address = proven;
    candidate = null;
    challengeDue = false;
  }

  /** Notes where an authentic packet with the largest number so far came from. */
  public void onNewestPacket(long nowNs, InetSocketAddress from, long roundTripNs) {
    if (from.equals(address)) {
      return;
    }
    if (!from.equals(candidate)) {
      candidate = from;
      token = random.nextLong();
      challengeDue = true;
    }
    challengeDue |= nowNs - challengedNs >= roundTripNs / 2;
  }

  /** Returns the address that is owed a challenge, if any. */
  public @Nullable InetSocketAddress toChallenge() {
    return challengeDue ? candidate : null;
  }

  /** Writes a challenge. Alone in its packet, it is under three times the smallest packet. */
  public void writeChallenge(long nowNs, PacketBuilder draft) {
    draft.out().u8(FrameType.CHALLENGE).u64(token);
    challengeDue = false;
    challengedNs = nowNs;
  }

  public void onChallenge(long theirToken) {
    response = theirToken;
    responseDue = true;
  }

  public boolean isResponseDue() {
    return responseDue;
  }

  public void writeResponse(PacketBuilder draft) {
    if (responseDue) {
      draft.out().u8(FrameType.RESPONSE).u64(response);
      draft.askAnswer(AckDelay.NOW);
      responseDue = false;
    }
  }

  /** Returns the address that a response proves, if it proves one. */
  public @Nullable InetSocketAddress provenBy(long echoed) {
    return echoed == token ? candidate : null;
  }
}
