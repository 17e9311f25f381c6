package dev.tactus.internal.send;

import dev.tactus.internal.threads.Serial;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;

/** One channel toward one peer. What changes in it is guarded by the {@link Budget}. */
final class Lane {
  /** What all lanes toward one peer have in use. */
  static final class Account {
    final Map<String, Lane> lanes = new HashMap<>();
    long used;
    int lanesInUse;
  }

  final String peer;
  final String channel;
  final Account account;

  /** Keeps the lane's callbacks in order, and apart from those of other lanes. */
  final Serial callbacks;

  final Queue<Claim> waiting = new ArrayDeque<>(0);
  long used;

  Lane(String peer, String channel, Account account, Serial callbacks) {
    this.peer = peer;
    this.channel = channel;
    this.account = account;
    this.callbacks = callbacks;
  }
}
