package dev.tactus.internal.send;

import dev.tactus.internal.threads.SerialExecutor;
import dev.tactus.protocol.api.ChannelKind;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** The room that one channel toward one peer uses. The {@link SendBuffer}'s lock guards it. */
final class ChannelAccount {
  /** The sum over all channels toward one peer. */
  static final class PeerAccount {
    final Map<String, ChannelAccount> channels = new HashMap<>(2);
    long used;
    int channelsInUse;
    boolean up;
  }

  final String peer;
  final String channel;

  /** Calls pass no store, so its quota does not bound them. */
  final boolean isCall;

  final PeerAccount peerAccount;

  /** Keeps the channel's callbacks in order, and independent of other channels'. */
  final SerialExecutor callbacks;

  final Deque<ReservationRequest> waiting = new ArrayDeque<>(0);
  long used;

  /** The room of settled messages whose callbacks lag. It counts in this channel alone. */
  long withheld;

  ChannelAccount(String peer, String channel, PeerAccount peerAccount, SerialExecutor callbacks) {
    this.peer = peer;
    this.channel = channel;
    isCall = ChannelKind.of(channel).isCall();
    this.peerAccount = peerAccount;
    this.callbacks = callbacks;
  }
}
