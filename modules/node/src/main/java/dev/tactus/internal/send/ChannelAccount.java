package dev.tactus.internal.send;

import dev.tactus.internal.threads.SerialExecutor;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** One channel toward one peer. What changes in it is guarded by the {@link SendBuffer}. */
final class ChannelAccount {
  /** What all lanes toward one peer have in use. */
  static final class Account {
    final Map<String, ChannelAccount> lanes = new HashMap<>();
    long used;
    int lanesInUse;
    boolean up;
  }

  final String peer;
  final String channel;
  final Account account;

  /** Keeps the lane's callbacks in order, and apart from those of other lanes. */
  final SerialExecutor callbacks;

  final Deque<ReservationRequest> waiting = new ArrayDeque<>(0);
  long used;

  /** The room of settled messages whose callbacks are far behind. It counts in this lane alone. */
  long withheld;

  ChannelAccount(String peer, String channel, Account account, SerialExecutor callbacks) {
    this.peer = peer;
    this.channel = channel;
    this.account = account;
    this.callbacks = callbacks;
  }
}
