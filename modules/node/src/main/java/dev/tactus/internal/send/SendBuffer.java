package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.internal.threads.SerialExecutor;
import dev.tactus.protocol.api.FairShare;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the unconfirmed bytes of each channel, each peer and the node. No channel or peer takes
 * more than half of the room that the others leave, so a stuck one blocks nobody. Only its first
 * message may be larger.
 *
 * <p>Peers that are not up share a part of the node's room, so that however many they are, the rest
 * is there for those that can confirm. Peers that are up may be dead and not yet suspected, so they
 * too leave a quarter of that rest.
 */
final class SendBuffer {
  /** Idle lanes are kept, to be used again, until there are this many more than busy ones. */
  private static final int SPARE_LANES = 1024;

  enum Shortage {
    OWN,
    OTHER_PEERS,
    ABSENT_PEERS
  }

  private final Limits limits;
  private final SendQuota quota;
  private final Executor ioThread;
  private final Executor callbacks;
  private final Map<String, ChannelAccount.Account> accounts = new HashMap<>();
  private final Set<ChannelAccount> lanesWaiting = new LinkedHashSet<>();
  private final Set<String> peersUp = new HashSet<>();
  private final long absentLimit;
  private long used;
  private long usedByAbsent;
  private int upWithHoldings;
  private int lanes;
  private int sweepAtLanes = SPARE_LANES;
  private boolean admissionComing;

  SendBuffer(Limits limits, SendQuota quota, Executor ioThread, Executor callbacks) {
    this.quota = quota;
    this.limits = limits;
    this.ioThread = ioThread;
    this.callbacks = callbacks;
    // A quarter is reserved, or more if the largest message then fits on both sides of the line.
    long largest = Limits.weight(limits.largestAcceptable(), 1);
    long reserved =
        Math.max(limits.nodeBytes() / 4, Math.min(largest, limits.nodeBytes() - largest));
    absentLimit = limits.nodeBytes() - reserved;
  }

  /** Notes whether a peer is up. Those who wait for room should then be looked at again. */
  synchronized void setUp(String peer, boolean up) {
    boolean changed = up ? peersUp.add(peer) : peersUp.remove(peer);
    ChannelAccount.Account account = accounts.get(peer);
    if (changed && account != null) {
      count(account, -1);
      account.up = up;
      count(account, 1);
    }
  }

  /** Returns whose holdings most likely keep this peer from room. */
  synchronized Shortage shortage(String peer) {
    ChannelAccount.Account account = accounts.get(peer);
    if (account != null && !account.up && usedByAbsent - account.used > absentLimit / 2) {
      return Shortage.ABSENT_PEERS;
    }
    long own = account == null ? 0 : account.used;
    return used - own > limits.nodeBytes() / 2 ? Shortage.OTHER_PEERS : Shortage.OWN;
  }

  /**
   * Takes from {@code least} to {@code most} bytes, or returns null if they are not there or others
   * wait for them.
   *
   * @throws SendException if the peer has too many channels in use
   */
  synchronized @Nullable Reservation tryTake(
      String peer, String channel, CallerKind caller, long least, long most) {
    ChannelAccount lane = lane(peer, channel);
    if (isOneTooMany(lane)) {
      throw SendRefusals.tooManyChannels(peer, limits.channels());
    }
    boolean next = lane.waiting.isEmpty() || (caller == CallerKind.CALLBACK && lane.withheld > 0);
    return next ? take(lane, caller, least, most) : null;
  }

  /**
   * Queues for room, behind those who already wait in this lane. Only a callback goes before them.
   */
  synchronized ReservationRequest claim(
      String peer, String channel, CallerKind caller, long least, long most) {
    ReservationRequest claim =
        new ReservationRequest(lane(peer, channel), caller, least, most, new CompletableFuture<>());
    if (caller == CallerKind.CALLBACK) {
      claim.lane().waiting.addFirst(claim);
    } else {
      claim.lane().waiting.addLast(claim);
    }
    lanesWaiting.add(claim.lane());
    admit(claim.lane());
    return claim;
  }

  /** Ends a claim with this failure, unless it has been answered. */
  synchronized void withdraw(ReservationRequest claim, SendException why) {
    if (claim.answer().completeExceptionally(why)) {
      claim.lane().waiting.remove(claim);
      admit(claim.lane());
    }
  }

  void release(ChannelAccount lane, long bytes) {
    adjust(lane, -bytes, 0);
  }

  /** Releases room, but keeps it from the lane's senders until these callbacks have caught up. */
  void releaseBehind(Executor lagging, ChannelAccount lane, long bytes) {
    adjust(lane, -bytes, bytes);
    lagging.execute(() -> adjust(lane, 0, -bytes));
  }

  /** Adds to what a lane uses and withholds, and has those who wait looked at again. */
  private void adjust(ChannelAccount lane, long usedBytes, long withheldBytes) {
    synchronized (this) {
      charge(lane, usedBytes);
      lane.withheld += withheldBytes;
      if (lanesWaiting.isEmpty() || admissionComing) {
        return;
      }
      admissionComing = true;
    }
    ioThread.execute(this::admitAll);
  }

  synchronized boolean hasClaims() {
    return !lanesWaiting.isEmpty();
  }

  synchronized void failClaims(Predicate<CallerKind> whose, SendException why) {
    for (ChannelAccount lane : lanesWaiting) {
      lane.waiting.removeIf(
          claim -> whose.test(claim.caller()) && claim.answer().completeExceptionally(why));
    }
    admitAll();
  }

  synchronized boolean isEmpty() {
    return used == 0;
  }

  synchronized void admitAll() {
    admissionComing = false;
    for (ChannelAccount lane : lanesWaiting.toArray(new ChannelAccount[0])) {
      admit(lane);
    }
  }

  private void admit(ChannelAccount lane) {
    for (ReservationRequest first = lane.waiting.peek();
        first != null;
        first = lane.waiting.peek()) {
      if (isOneTooMany(lane)) {
        lane.waiting.remove();
        first
            .answer()
            .completeExceptionally(SendRefusals.tooManyChannels(lane.peer, limits.channels()));
        continue;
      }
      Reservation grant = take(lane, first.caller(), first.least(), first.most());
      if (grant == null) {
        return;
      }
      lane.waiting.remove();
      first.answer().complete(grant);
    }
    lanesWaiting.remove(lane);
  }

  private @Nullable Reservation take(
      ChannelAccount lane, CallerKind caller, long least, long most) {
    long held = lane.used + (caller == CallerKind.CALLBACK ? 0 : lane.withheld);
    long peerUsed = lane.account.used;
    long nodeLimit = limits.nodeBytes() - margin(lane.account);
    long leftByOtherPeers = nodeLimit - (used - peerUsed);
    long peerShare = Math.min(limits.peerBytes(), FairShare.HALF.of(nodeLimit, used - peerUsed));
    if (!lane.account.up) {
      // The share shrinks from half of the node's room to nothing as the others fill the limit.
      long leftByAbsent = absentLimit - (usedByAbsent - peerUsed);
      double part = (double) leftByAbsent / absentLimit;
      peerShare = Math.min(peerShare, (long) (part * limits.nodeBytes() / 2));
      leftByOtherPeers = Math.min(leftByOtherPeers, leftByAbsent);
    }
    long room = FairShare.HALF.of(peerShare, peerUsed - lane.used) - held;
    if (room < least) {
      // While a peer holds no more than one channel's share, a first message may exceed the peer's.
      long peerMost =
          peerUsed <= peerShare / 2 ? Math.min(limits.peerBytes(), leftByOtherPeers) : peerShare;
      if (held > 0 || peerMost - peerUsed < least) {
        return null;
      }
      room = least;
    }
    long allowed = quota.room(lane.peer, lane.channel) - lane.used;
    if (allowed < least) {
      return null;
    }
    // What is taken ahead of need leaves half of the room for the messages of all lanes.
    long ahead = Math.max(least, peerShare / 2 / (lane.account.lanesInUse + 1));
    long bytes = Math.min(Math.min(room, allowed), Math.min(most, ahead));
    charge(lane, bytes);
    return new Reservation(lane, bytes, lane.account.lanesInUse);
  }

  /**
   * The room that stays free in case the other peers that are up have died. One alone gets no
   * margin, or its largest message would leave nothing.
   */
  private long margin(ChannelAccount.Account account) {
    long own = account.up ? account.used : 0;
    int others = upWithHoldings - (own > 0 ? 1 : 0);
    return others > 1 ? (used - usedByAbsent - own) / 3 : 0;
  }

  /** Adds an account to the totals of its kind, or with a sign of -1 takes it out. */
  private void count(ChannelAccount.Account account, int sign) {
    if (!account.up) {
      usedByAbsent += sign * account.used;
    } else if (account.used > 0) {
      upWithHoldings += sign;
    }
  }

  private void charge(ChannelAccount lane, long bytes) {
    boolean wasInUse = lane.used > 0;
    lane.used += bytes;
    count(lane.account, -1);
    lane.account.used += bytes;
    count(lane.account, 1);
    used += bytes;
    if (wasInUse != (lane.used > 0)) {
      lane.account.lanesInUse += wasInUse ? -1 : 1;
    }
  }

  private boolean isOneTooMany(ChannelAccount lane) {
    return lane.used == 0 && lane.account.lanesInUse >= limits.channels();
  }

  private ChannelAccount lane(String peer, String channel) {
    ChannelAccount.Account account = accounts.get(peer);
    ChannelAccount lane = account == null ? null : account.lanes.get(channel);
    return lane != null ? lane : open(Names.check("peer", peer), Names.check("channel", channel));
  }

  private ChannelAccount open(String peer, String channel) {
    if (lanes >= sweepAtLanes) {
      forgetIdleLanes();
    }
    ChannelAccount.Account account =
        accounts.computeIfAbsent(peer, name -> new ChannelAccount.Account());
    account.up = peersUp.contains(peer);
    ChannelAccount lane = new ChannelAccount(peer, channel, account, new SerialExecutor(callbacks));
    account.lanes.put(channel, lane);
    lanes++;
    return lane;
  }

  private void forgetIdleLanes() {
    lanes = 0;
    for (ChannelAccount.Account account : accounts.values()) {
      account.lanes.values().removeIf(SendBuffer::isIdle);
      lanes += account.lanes.size();
    }
    accounts.values().removeIf(account -> account.lanes.isEmpty());
    sweepAtLanes = 2 * lanes + SPARE_LANES;
  }

  private static boolean isIdle(ChannelAccount lane) {
    return lane.used == 0
        && lane.withheld == 0
        && lane.waiting.isEmpty()
        && lane.callbacks.backlog() == 0;
  }
}
