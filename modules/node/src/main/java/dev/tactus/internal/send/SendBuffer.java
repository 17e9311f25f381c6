package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.send.ChannelAccount.PeerAccount;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.internal.threads.SerialExecutor;
import dev.tactus.protocol.api.ChannelKind;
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
 * Accounts for the unconfirmed bytes of each channel, each peer and the node. A channel or a peer
 * may hold {@link FairShare#HALF} of what the others leave. Only its first message may be larger.
 *
 * <p>Peers that are not up, called down here, share a part of the node's room. So however many they
 * are, the rest is there for those that can confirm. Peers that are up may be dead and not yet
 * suspected, so they too leave a quarter of that rest.
 *
 * <p>Threads: senders reserve on their own threads, and the I/O thread releases. This object's
 * monitor guards all state, including the accounts. A release hands the waiting requests to the I/O
 * thread, which completes their futures.
 */
final class SendBuffer {
  /** Idle accounts are kept for reuse, until there are this many more than busy ones. */
  private static final int SPARE_ACCOUNTS = 1024;

  enum Shortage {
    OWN,
    OTHER_PEERS,
    DOWN_PEERS
  }

  private final Limits limits;
  private final SendQuota quota;
  private final Executor ioThread;
  private final Executor callbacks;
  private final Map<String, PeerAccount> peerAccounts = new HashMap<>();
  private final Set<ChannelAccount> waitingChannels = new LinkedHashSet<>();
  private final Set<String> peersUp = new HashSet<>();
  private final long downLimit;
  private long used;
  private long usedByDown;
  private int upPeersInUse;
  private int channels;
  private int sweepThreshold = SPARE_ACCOUNTS;
  private boolean admissionScheduled;

  SendBuffer(Limits limits, SendQuota quota, Executor ioThread, Executor callbacks) {
    this.quota = quota;
    this.limits = limits;
    this.ioThread = ioThread;
    this.callbacks = callbacks;
    // A quarter is reserved, or more if the largest message then fits on both sides of the line.
    long largest = Limits.weight(limits.largestAcceptable(), 1);
    long reserved =
        Math.max(limits.nodeBytes() / 4, Math.min(largest, limits.nodeBytes() - largest));
    downLimit = limits.nodeBytes() - reserved;
  }

  /** Notes whether a peer is up. The caller should then have the waiting requests checked. */
  synchronized void setPeerUp(String peer, boolean up) {
    boolean changed = up ? peersUp.add(peer) : peersUp.remove(peer);
    PeerAccount peerAccount = peerAccounts.get(peer);
    if (changed && peerAccount != null) {
      count(peerAccount, -1);
      peerAccount.up = up;
      count(peerAccount, 1);
    }
  }

  /** Returns whose unconfirmed bytes most likely keep this peer from getting room. */
  synchronized Shortage shortage(String peer) {
    PeerAccount peerAccount = peerAccounts.get(peer);
    if (peerAccount != null && !peerAccount.up && usedByDown - peerAccount.used > downLimit / 2) {
      return Shortage.DOWN_PEERS;
    }
    long own = peerAccount == null ? 0 : peerAccount.used;
    return used - own > limits.nodeBytes() / 2 ? Shortage.OTHER_PEERS : Shortage.OWN;
  }

  /**
   * Reserves from {@code minBytes} to {@code maxBytes}, or returns null if they are not free or
   * others wait for them.
   *
   * @throws SendException if the peer has too many channels in use
   */
  synchronized @Nullable Reservation tryReserve(
      String peer, String channel, CallerKind caller, long minBytes, long maxBytes) {
    ChannelAccount account = account(peer, channel);
    if (exceedsChannelLimit(account)) {
      throw SendRefusals.tooManyChannels(peer, limits.channels());
    }
    boolean next =
        account.waiting.isEmpty() || (caller == CallerKind.CALLBACK && account.withheld > 0);
    return next ? reserve(account, caller, minBytes, maxBytes) : null;
  }

  /** Queues a request behind the channel's earlier ones. Only a callback's goes first. */
  synchronized ReservationRequest enqueue(
      String peer, String channel, CallerKind caller, long minBytes, long maxBytes) {
    ReservationRequest request =
        new ReservationRequest(
            account(peer, channel), caller, minBytes, maxBytes, new CompletableFuture<>());
    if (caller == CallerKind.CALLBACK) {
      request.account().waiting.addFirst(request);
    } else {
      request.account().waiting.addLast(request);
    }
    waitingChannels.add(request.account());
    admit(request.account());
    return request;
  }

  /** Fails a request, unless it has a result already. */
  synchronized void cancel(ReservationRequest request, SendException why) {
    if (request.result().completeExceptionally(why)) {
      request.account().waiting.remove(request);
      admit(request.account());
    }
  }

  void release(ChannelAccount account, long bytes) {
    adjust(account, -bytes, 0);
  }

  /** Releases room, but withholds it from the channel until these callbacks have run. */
  void releaseAfter(Executor lagging, ChannelAccount account, long bytes) {
    adjust(account, -bytes, bytes);
    lagging.execute(() -> adjust(account, 0, -bytes));
  }

  /** Adds to what a channel uses and withholds, and has the waiting requests checked. */
  private void adjust(ChannelAccount account, long usedBytes, long withheldBytes) {
    synchronized (this) {
      charge(account, usedBytes);
      account.withheld += withheldBytes;
      if (waitingChannels.isEmpty() || admissionScheduled) {
        return;
      }
      admissionScheduled = true;
    }
    ioThread.execute(this::admitAll);
  }

  synchronized boolean hasWaiting() {
    return !waitingChannels.isEmpty();
  }

  synchronized void failWaiting(Predicate<CallerKind> whose, SendException why) {
    for (ChannelAccount account : waitingChannels) {
      account.waiting.removeIf(
          request -> whose.test(request.caller()) && request.result().completeExceptionally(why));
    }
    admitAll();
  }

  synchronized boolean isEmpty() {
    return used == 0;
  }

  synchronized void admitAll() {
    admissionScheduled = false;
    for (ChannelAccount account : waitingChannels.toArray(new ChannelAccount[0])) {
      admit(account);
    }
  }

  private void admit(ChannelAccount account) {
    for (ReservationRequest first = account.waiting.peek();
        first != null;
        first = account.waiting.peek()) {
      if (exceedsChannelLimit(account)) {
        account.waiting.remove();
        first
            .result()
            .completeExceptionally(SendRefusals.tooManyChannels(account.peer, limits.channels()));
        continue;
      }
      Reservation reservation =
          reserve(account, first.caller(), first.minBytes(), first.maxBytes());
      if (reservation == null) {
        return;
      }
      account.waiting.remove();
      first.result().complete(reservation);
    }
    waitingChannels.remove(account);
  }

  private @Nullable Reservation reserve(
      ChannelAccount account, CallerKind caller, long minBytes, long maxBytes) {
    long held = account.used + (caller == CallerKind.CALLBACK ? 0 : account.withheld);
    long peerUsed = account.peerAccount.used;
    long nodeLimit = limits.nodeBytes() - margin(account.peerAccount);
    long leftByOtherPeers = nodeLimit - (used - peerUsed);
    long peerShare = Math.min(limits.peerBytes(), FairShare.HALF.of(nodeLimit, used - peerUsed));
    if (!account.peerAccount.up) {
      // The share shrinks from half of the node's room to nothing as the others fill the limit.
      long leftByDown = downLimit - (usedByDown - peerUsed);
      double part = (double) leftByDown / downLimit;
      peerShare = Math.min(peerShare, (long) (part * limits.nodeBytes() / 2));
      leftByOtherPeers = Math.min(leftByOtherPeers, leftByDown);
    }
    long room = FairShare.HALF.of(peerShare, peerUsed - account.used) - held;
    if (room < minBytes) {
      // While a peer holds no more than one channel's share, a first message may exceed the peer's.
      long peerLimit =
          peerUsed <= peerShare / 2 ? Math.min(limits.peerBytes(), leftByOtherPeers) : peerShare;
      if (held > 0 || peerLimit - peerUsed < minBytes) {
        return null;
      }
      room = minBytes;
    }
    long allowed =
        account.isCall ? Long.MAX_VALUE : quota.room(account.peer, account.channel) - account.used;
    if (allowed < minBytes) {
      return null;
    }
    // What is reserved in advance leaves half of the share for the messages of all channels.
    long ahead = Math.max(minBytes, peerShare / 2 / (account.peerAccount.channelsInUse + 1));
    long bytes = Math.min(Math.min(room, allowed), Math.min(maxBytes, ahead));
    charge(account, bytes);
    return new Reservation(account, bytes, account.peerAccount.channelsInUse);
  }

  /**
   * The room that stays free in case the other peers that are up have died. One alone gets no
   * margin, or its largest message would leave nothing.
   */
  private long margin(PeerAccount peerAccount) {
    long own = peerAccount.up ? peerAccount.used : 0;
    int others = upPeersInUse - (own > 0 ? 1 : 0);
    return others > 1 ? (used - usedByDown - own) / 3 : 0;
  }

  /** Adds a peer to the totals of those that are up or down, or with a sign of -1 takes it out. */
  private void count(PeerAccount peerAccount, int sign) {
    if (!peerAccount.up) {
      usedByDown += sign * peerAccount.used;
    } else if (peerAccount.used > 0) {
      upPeersInUse += sign;
    }
  }

  private void charge(ChannelAccount account, long bytes) {
    boolean wasInUse = account.used > 0;
    account.used += bytes;
    count(account.peerAccount, -1);
    account.peerAccount.used += bytes;
    count(account.peerAccount, 1);
    used += bytes;
    if (wasInUse != (account.used > 0)) {
      account.peerAccount.channelsInUse += wasInUse ? -1 : 1;
    }
  }

  private boolean exceedsChannelLimit(ChannelAccount account) {
    return account.used == 0 && account.peerAccount.channelsInUse >= limits.channels();
  }

  private ChannelAccount account(String peer, String channel) {
    PeerAccount peerAccount = peerAccounts.get(peer);
    ChannelAccount account = peerAccount == null ? null : peerAccount.channels.get(channel);
    return account != null ? account : open(peer, channel);
  }

  private ChannelAccount open(String peer, String channel) {
    Names.check("peer", peer);
    Names.check("channel", ChannelKind.userName(channel));
    if (channels >= sweepThreshold) {
      evictIdleAccounts();
    }
    PeerAccount peerAccount = peerAccounts.computeIfAbsent(peer, name -> new PeerAccount());
    peerAccount.up = peersUp.contains(peer);
    ChannelAccount account =
        new ChannelAccount(peer, channel, peerAccount, new SerialExecutor(callbacks));
    peerAccount.channels.put(channel, account);
    channels++;
    return account;
  }

  private void evictIdleAccounts() {
    channels = 0;
    for (PeerAccount peerAccount : peerAccounts.values()) {
      peerAccount.channels.values().removeIf(SendBuffer::isIdle);
      channels += peerAccount.channels.size();
    }
    peerAccounts.values().removeIf(peerAccount -> peerAccount.channels.isEmpty());
    sweepThreshold = 2 * channels + SPARE_ACCOUNTS;
  }

  private static boolean isIdle(ChannelAccount account) {
    return account.used == 0
        && account.withheld == 0
        && account.waiting.isEmpty()
        && account.callbacks.backlog() == 0;
  }
}
