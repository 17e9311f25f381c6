package dev.tactus;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A named party that sends and receives messages on one UDP socket. Any thread may use it.
 *
 * <pre>{@code
 * try (Node node = Node.builder("orders").peer("billing", "127.0.0.1:7400").start()) {
 *   node.subscribe("payments", message -> book(message.sender(), message.payload()));
 *   node.send("billing", "invoices", bytes).join();
 * }
 * }</pre>
 *
 * <p>Names of nodes and channels are 1 to 128 bytes of UTF-8 without {@code /}, {@code +}, {@code
 * #} or control characters. Any other name gets an {@link IllegalArgumentException}.
 *
 * <p>Once a node has closed, sends fail with {@link SendException.Reason#CLOSED}, and {@link
 * #addPeer}, {@link #subscribe} and the setters throw an {@link IllegalStateException}.
 */
public interface Node extends AutoCloseable {
  /** Starts to describe a node that its peers will know by this name. */
  static NodeBuilder builder(String name) {
    return new NodeBuilder(name);
  }

  /** Returns the name that peers know this node by. */
  String name();

  /** Returns the bound address, with the port that the system chose if none was given. */
  InetSocketAddress address();

  /**
   * Returns the size of the largest message that this node sends or accepts: {@link
   * NodeBuilder#maxMessageBytes}, or less if the other limits leave no room for that.
   */
  int maxMessageBytes();

  /** Sends a message with no deadline; see {@link #send(String, String, byte[], SendOptions)}. */
  default CompletableFuture<Void> send(String peer, String channel, byte[] payload) {
    return send(peer, channel, payload, SendOptions.DEFAULT);
  }

  /**
   * Sends a copy of the payload. If too much is unconfirmed, it first waits for room, up to {@link
   * NodeBuilder#roomTimeout}; on the node's I/O thread it never waits.
   *
   * @return a future that completes once the peer's handler has finished with the message, or fails
   *     with a {@link SendException}. Its callbacks run off the I/O thread. Blocking on it tells
   *     both nodes to hold nothing back. Cancelling it does not recall the message. Callbacks of
   *     one peer and channel run in order, so one may join another send of theirs, but must not
   *     wait for a stage that is derived from it, such as {@code allOf}. A future that a thread
   *     blocks on completes ahead of that order.
   * @throws IllegalStateException if the options say {@link SendOptions#untilStored}, and the node
   *     has no store
   */
  CompletableFuture<Void> send(String peer, String channel, byte[] payload, SendOptions options);

  /**
   * Sends a message with no deadline; see {@link #trySend(String, String, byte[], SendOptions)}.
   */
  default CompletableFuture<Void> trySend(String peer, String channel, byte[] payload) {
    return trySend(peer, channel, payload, SendOptions.DEFAULT);
  }

  /**
   * Sends as {@code send} does, but never waits: without room, the future has already failed with
   * {@link SendException.Reason#FULL} when this returns.
   */
  CompletableFuture<Void> trySend(String peer, String channel, byte[] payload, SendOptions options);

  /**
   * Returns a future that completes once a message of this size would find room, or would be
   * refused for another reason. It reserves nothing, but later sends on the channel queue behind
   * it. Cancel it to stop waiting.
   */
  CompletableFuture<Void> whenRoom(String peer, String channel, int bytes);

  /** Makes a call with no deadline; see {@link #request(String, String, byte[], SendOptions)}. */
  default CompletableFuture<Message> request(String peer, String channel, byte[] payload) {
    return request(peer, channel, payload, SendOptions.DEFAULT);
  }

  /**
   * Sends a request, for the peer to answer with {@link Source#respond}. It waits for room as
   * {@code send} does. Calls have no order, and no store keeps them.
   *
   * @return a future of the reply, or of a {@link SendException}. If the responder threw, that has
   *     the reason {@link SendException.Reason#REJECTED} and its text. A deadline covers the reply
   *     too. Callbacks run off the I/O thread. Cancelling it withdraws the request, unless a
   *     handler has taken that.
   * @throws IllegalArgumentException if the options say {@link SendOptions#untilStored} or {@link
   *     SendOptions#replacing}
   * @throws UnsupportedOperationException only in a fake that lacks it
   */
  default CompletableFuture<Message> request(
      String peer, String channel, byte[] payload, SendOptions options) {
    throw new UnsupportedOperationException("request");
  }

  /**
   * Sends a request to the replica with the least expected cost, and to another whenever waiting
   * costs more than asking, or one cannot be asked. <b>So the request may run on several of
   * them.</b> The first reply or rejection counts, and the other requests are withdrawn. It never
   * waits for room, and is otherwise like {@link #request(String, String, byte[], SendOptions)}.
   *
   * @throws IllegalArgumentException if no peer is given, or {@code request} would
   * @throws UnsupportedOperationException only in a fake that lacks it
   */
  default CompletableFuture<Message> requestAny(
      List<String> peers, String channel, byte[] payload, SendOptions options) {
    throw new UnsupportedOperationException("requestAny");
  }

  /** Returns a bulk sender whose messages have no deadline. */
  default BulkSender bulk(String peer, String channel) {
    return bulk(peer, channel, SendOptions.DEFAULT);
  }

  /**
   * Returns the fastest way to send many messages on one channel: it makes no future for each. A
   * deadline bounds a message's wait for room, and starts anew once the message is accepted.
   *
   * @throws IllegalStateException if the options say {@link SendOptions#untilStored}, and the node
   *     has no store
   */
  BulkSender bulk(String peer, String channel, SendOptions options);

  /** Hands a channel's messages to a handler; see {@link Source#subscribe}. */
  default Subscription subscribe(String channel, Handler<? super Message> handler) {
    return messages().on(channel).subscribe(handler);
  }

  /** Returns all incoming messages, to be narrowed and then subscribed to or pulled. */
  Source messages();

  /**
   * Lists a peer, or gives a listed one a new address.
   *
   * @param address {@code host:port} or {@code [IPv6]:port}. A peer with several addresses has up
   *     to four, joined by {@code +}. A host name is looked up in the background, and again while
   *     the peer is silent.
   * @throws IllegalArgumentException if the name is this node's own, or the address is malformed,
   *     or is beyond loopback while the node has no key and is not insecure
   * @throws IllegalStateException if the limit on peers is reached, or the node has closed
   */
  void addPeer(String name, String address);

  /**
   * Forgets a peer, if it is known, and fails what it has not confirmed with {@link
   * SendException.Reason#UNKNOWN_PEER}.
   */
  void removePeer(String name);

  /** Changes the prices of all channels that have none of their own. Past costs stand. */
  void setPrices(Prices prices);

  /** Changes how this node sends on a channel. A change of order applies once it has drained. */
  void setChannel(String channel, ChannelOptions options);

  /**
   * Changes the cluster key, without losing a message. See {@link ClusterKey} for rotation. A node
   * that started on loopback for want of a key stays there.
   */
  void setKey(ClusterKey key);

  /**
   * Changes the node's identity and whom it trusts, without losing a message. A session ends if
   * either of its keys is gone. From then on the node takes no session without an identity.
   *
   * @throws UnsupportedOperationException only in another implementation than the builder's
   */
  default void setIdentity(Identity identity, TrustedKeys trusted) {
    throw new UnsupportedOperationException("this implementation has no identity");
  }

  /** Changes the faults that outgoing datagrams suffer. {@link Faults#NONE} ends them. */
  void setFaults(Faults faults);

  /** Returns what has happened so far; after {@code close}, as it stood when the drain ended. */
  Ledger ledger();

  /** Returns one peer's page of the ledger, if the peer is known. */
  Optional<PeerLedger> ledger(String peer);

  /** Closes within {@link NodeBuilder#drainTimeout}; see {@link #close(Duration)}. */
  @Override
  void close();

  /**
   * Refuses new sends but those of running handlers, and waits for open sends and running handlers
   * to finish. After the timeout it fails what is left with {@link SendException.Reason#CLOSED}.
   * Then it says goodbye to the peers and frees the socket. Messages that no handler has confirmed
   * stay with their senders.
   *
   * <p>Called from a handler or on the I/O thread, it starts all this and returns at once. A
   * further call can only shorten the drain.
   *
   * @throws IllegalArgumentException if the timeout is negative
   */
  void close(Duration timeout);
}
