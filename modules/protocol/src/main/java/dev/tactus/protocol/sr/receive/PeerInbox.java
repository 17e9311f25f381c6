package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.sr.PeerContext;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What this node has received from one peer and must remember. It outlives sessions. */
public final class PeerInbox {
  /** Each peer may have so many channels, however many the other peers have. */
  static final int OWN_CHANNELS = 2;

  /** A sender drains its oldest epoch first, so only the last few that it used can come again. */
  private static final int FORMER_EPOCHS = 2;

  final PeerContext context;
  final Limits limits;
  final ReceiveBuffer buffer;
  final ReceiveBuffer.Share share;

  /** Asks for a poll of this peer. */
  final Runnable wake;

  private final Map<InboundChannel.Key, InboundChannel> channels = new LinkedHashMap<>(2);
  private @Nullable SessionReceiver receiver;
  private long incarnation;
  private long rememberedBytes;
  private long delivered;
  private long finished;

  public PeerInbox(PeerContext context, Limits limits, ReceiveBuffer buffer, Runnable wake) {
    this.context = context;
    this.limits = limits;
    this.buffer = buffer;
    this.wake = wake;
    share = buffer.shareOf(context.peer());
  }

  /** Starts to receive over a new session, from this incarnation of the peer. */
  public SessionReceiver connect(long peerIncarnation) {
    disconnect();
    incarnation = peerIncarnation;
    receiver = new SessionReceiver(this);
    return receiver;
  }

  /** Drops what was not yet delivered, and takes back the credit. */
  public void disconnect() {
    if (receiver != null) {
      receiver.stop();
      receiver = null;
      long footprint = channels.values().stream().mapToLong(InboundChannel::footprint).sum();
      remember(Math.max(0, footprint - (long) OWN_CHANNELS * InboundChannel.BYTES));
    }
  }

  /** What was remembered at the end of the last session, beyond what each peer may have. */
  public long rememberedBytes() {
    return rememberedBytes;
  }

  /** Forgets which messages were delivered. The peer must then be made to see a restart. */
  public void forgetAll() {
    disconnect();
    channels.clear();
    remember(0);
  }

  long incarnation() {
    return incarnation;
  }

  long delivered() {
    return delivered;
  }

  long finished() {
    return finished;
  }

  InboundChannel open(InboundChannel.Key key) {
    InboundChannel channel = channels.remove(key);
    if (channel == null) {
      forgetOldEpochs(key.channel());
      channel = new InboundChannel(this, key);
    }
    // Beyond the sender's channels, these can only be left over from its dead processes.
    for (Iterator<InboundChannel> oldest = channels.values().iterator();
        channels.size() >= 2L * limits.channels() + 16 && oldest.hasNext(); ) {
      if (oldest.next().stream == null) {
        oldest.remove();
      }
    }
    channels.put(key, channel);
    return channel;
  }

  void forget(InboundChannel channel) {
    channels.remove(channel.key);
  }

  void deliver(InboundChannel channel, Delivery delivery) {
    long weight = delivery.payloads().weight(0, delivery.count());
    hold(channel, weight);
    channel.seen.add(delivery.firstSequence(), delivery.firstSequence() + delivery.count());
    delivered += delivery.count();
    context.ledger().onDelivered(delivery.count());
    context.listener().delivered(delivery, channel);
  }

  /** Each process of the peer that died with this channel open has left an epoch of it behind. */
  private void forgetOldEpochs(String name) {
    List<InboundChannel.Key> former =
        channels.keySet().stream().filter(key -> key.channel().equals(name)).toList();
    former.subList(0, Math.max(0, former.size() - FORMER_EPOCHS)).forEach(channels::remove);
  }

  /**
   * Messages keep their channel in memory, even once it is closed, so its size is counted with
   * theirs.
   */
  private void hold(InboundChannel channel, long weight) {
    int change = Long.signum(channel.heldBytes + weight) - Long.signum(channel.heldBytes);
    channel.heldBytes += weight;
    share.add(weight + (long) change * InboundChannel.BYTES);
  }

  private void remember(long bytes) {
    buffer.addRemembered(bytes - rememberedBytes);
    rememberedBytes = bytes;
  }

  void finish(long nowNs, InboundChannel channel, Delivery delivery, int from, int to) {
    long weight = delivery.payloads().weight(from, to);
    hold(channel, -weight);
    finished += to - from;
    long first = delivery.firstSequence();
    channel.done.add(first + from, first + to);
    ReceiveStream stream = channel.stream;
    if (stream != null && receiver != null) {
      stream.onFinished(first + from, first + to);
      receiver.confirms.onFinished(nowNs, to - from);
      wake.run();
    }
  }
}
