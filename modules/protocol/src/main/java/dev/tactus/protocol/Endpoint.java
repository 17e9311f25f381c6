package dev.tactus.protocol;

import dev.tactus.protocol.api.BudgetReport;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.CallOutlook;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.LinkReport;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.SavedBudget;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.wire.Envelope;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One node's whole protocol, for one thread. It takes datagrams, calls and the {@link Time}; it
 * gives {@link EndpointListener}, and from {@link #poll} datagrams and one next deadline. A driver
 * makes any number of calls, and then polls.
 */
public interface Endpoint {
  /** The length of a cluster key, a private key and a public key. */
  int KEY_BYTES = 32;

  /** Whether a datagram says that it begins a handshake, and so that its sender is dialing. */
  static boolean isHello(byte[] datagram, int length) {
    return length > 0 && (datagram[0] & 0xff) == Envelope.HELLO;
  }

  /**
   * Sets the cluster keys: none, one, or two during rotation, of which the first is tried first.
   * Sessions under a key that is gone are opened anew, and lose no message.
   */
  void setKeys(long nowNs, List<byte[]> keys);

  /**
   * Sets this node's private key, and the public keys that each name may use. From then on, every
   * session needs identities. Those under a key that is gone end, and lose no message.
   */
  void setIdentities(long nowNs, byte[] privateKey, Map<String, List<byte[]>> trusted);

  /**
   * Keeps all traffic within a budget. It must come before the first peer.
   *
   * @param saved what an earlier process gave {@link EndpointListener#budgetSpent}, if any
   */
  void setBudget(long nowNs, BudgetTerms terms, @Nullable SavedBudget saved);

  /**
   * Names the node's ways out. It must come before the first peer. The links are numbered from 0 in
   * this order; without any, there is one. With {@code tcp}, each has a twin that carries datagrams
   * over TCP, and the twins have the next numbers, in the same order.
   */
  void setLinks(long nowNs, List<LinkTerms> links, boolean tcp);

  /** Says whether a named link, and so its twin, can send. At first all can. */
  void setLinkUp(long nowNs, int link, boolean up);

  /** Sets the policy of channels that have none of their own. */
  void setDefaultPolicy(long nowNs, ChannelPolicy policy);

  /** Sets a channel's policy. A change of order applies once the channel has drained. */
  void setPolicy(long nowNs, String channel, ChannelPolicy policy);

  /**
   * Lists a peer, or gives a listed one a new address. The address is null until it is resolved.
   *
   * @throws IllegalStateException if the limit on peers is reached and none can be forgotten
   */
  void addPeer(long nowNs, String name, @Nullable InetSocketAddress address);

  /**
   * Answers {@link EndpointListener#addressWanted}. A host's addresses take turns for as long as it
   * is silent, so, unlike {@link #addPeer}, this keeps to the pace of probes.
   */
  void resolved(long nowNs, String name, InetSocketAddress address);

  /** Sets the addresses of a listed peer beside its first, as far as they are resolved. */
  void setOtherAddresses(long nowNs, String name, List<InetSocketAddress> addresses);

  /** Forgets a peer, and fails what it has not confirmed. */
  void removePeer(long nowNs, String name);

  /** Whether a peer of this name is listed, or has connected to us and is remembered. */
  boolean knows(String peer);

  /**
   * Sends a batch on the channel with this {@link ChannelKind internal name}. Each of its messages
   * gets exactly one outcome, perhaps within this call.
   */
  void send(long nowNs, String peer, String channel, MessageBatch batch);

  /** Replaces the channel's message with this key, if there is one, by nothing. */
  void withdraw(long nowNs, String peer, String channel, String key);

  /**
   * Sends what is held for batching toward this peer, and asks it to ack at once. Call it when the
   * user starts to wait on that peer: for an earlier send's future, or for buffer space.
   */
  void flush(long nowNs, String peer);

  /** Says whether the application subscribes or pulls. Only then are messages requested. */
  void setDemand(long nowNs, boolean wanted);

  /** Counts, for the ledger, that a handler threw and gets a message of this peer again. */
  void countHandlerRetry(String peer);

  /** Takes a datagram, which it may overwrite and does not keep. No content makes it throw. */
  void receive(long nowNs, int link, InetSocketAddress from, byte[] datagram, int length);

  /** The same, on a node with one link. */
  default void receive(long nowNs, InetSocketAddress from, byte[] datagram, int length) {
    receive(nowNs, 0, from, datagram, length);
  }

  /**
   * Runs what is due and sends a bounded batch of datagrams, with fair turns between peers.
   *
   * @return when to poll again: {@code nowNs} if more is ready, or {@link Time#NEVER}
   */
  long poll(long nowNs, Transmitter transmitter);

  /** Starts to close: from here on nothing is held back, in either direction. */
  void drain(long nowNs);

  /** Whether every send has its outcome, and every live peer has acked our confirmations. */
  boolean isDrained();

  /** Whether it is drained but for messages toward peers that are not up. */
  boolean isDrainedTowardLivePeers();

  /** Fails what is left and says goodbye. Later sends fail, and no datagram comes or goes. */
  void close(long nowNs, Transmitter transmitter);

  /** Says what a call of so many bytes on this channel would meet. */
  CallOutlook outlook(long nowNs, String peer, String channel, int bytes);

  List<PeerReport> report();

  @Nullable PeerReport report(String peer);

  /** Returns how the budget stands, if there is one. */
  @Nullable BudgetReport budget(long nowNs);

  /** Returns how each named link stands. */
  List<LinkReport> links(long nowNs);

  /** Returns how many datagrams were dropped for this reason. */
  long dropped(DropReason dropReason);
}
