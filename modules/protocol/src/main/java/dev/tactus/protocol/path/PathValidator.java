package dev.tactus.protocol.path;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Path validation (RFC 9000, section 8.2). When the peer's newest packets come from another
 * address, that address gets a challenge for each few of them, and nothing else until it responds.
 */
public final class PathValidator {
  /**
   * For this long after a move, packets from the former address are taken to be late. Otherwise two
   * ends that follow each other could swap addresses for ever.
   */
  private static final int SETTLING_ROUND_TRIPS = 4;

  private final RandomGenerator random;
  private PathAddress address;
  private @Nullable PathAddress candidate;
  private @Nullable PathAddress former;
  private long movedNs;
  private boolean pinned;
  private boolean validated;
  private long token;
  private boolean challengeDue;
  private long challengedNs = Time.LONG_AGO;
  private boolean responseDue;
  private long response;

  /** Starts at an address that we have chosen or proven, or else at one that is only claimed. */
  public PathValidator(PathAddress address, boolean validated, RandomGenerator random) {
    this.validated = validated;
    this.address = address;
    this.random = random;
  }

  public PathAddress address() {
    return address;
  }

  /** Whether anything but a challenge may be sent. */
  public boolean isValidated() {
    return validated;
  }

  /** Says whether it stays, wherever the peer's packets come from. */
  public void setPinned(boolean isPinned) {
    pinned = isPinned;
  }

  /** Moves to a validated address. */
  public void moveTo(long nowNs, PathAddress proven) {
    former = address;
    movedNs = nowNs;
    address = proven;
    validated = true;
    candidate = null;
    challengeDue = false;
  }

  /** Notes where an authentic packet with the largest number so far came from. */
  public void onNewestPacket(long nowNs, PathAddress from, long rttNs) {
    boolean late = from.equals(former) && nowNs - movedNs < SETTLING_ROUND_TRIPS * rttNs;
    if (validated && (pinned || late || from.equals(address))) {
      return;
    }
    if (!from.equals(candidate)) {
      candidate = from;
      token = random.nextLong();
      challengeDue = true;
    }
    challengeDue |= nowNs - challengedNs >= rttNs / 2;
  }

  /** Returns the address that is owed a challenge, if any. */
  public @Nullable PathAddress toChallenge() {
    return challengeDue ? candidate : null;
  }

  /**
   * Writes a challenge, and any response that is owed: if both ends have moved, only the candidate
   * would get that. Alone in their packet, they are under three times the smallest packet.
   */
  public void writeChallenge(long nowNs, PacketBuilder packet) {
    packet.out().u8(FrameType.CHALLENGE).u64(token);
    if (responseDue) {
      packet.out().u8(FrameType.RESPONSE).u64(response);
    }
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

  public void writeResponse(PacketBuilder packet) {
    if (responseDue) {
      packet.out().u8(FrameType.RESPONSE).u64(response);
      packet.requestAck(AckDelay.IMMEDIATE);
      responseDue = false;
    }
  }

  /** Returns the address that a response validates, if any. */
  public @Nullable PathAddress validatedBy(long echoed) {
    return echoed == token ? candidate : null;
  }
}
