package dev.tactus.chaos.history;

/** One line of a history. {@code docs/histories.md} gives the format. */
public sealed interface HistoryEvent {
  /**
   * A process begins. The lines up to the next start are its own.
   *
   * @param wallMs the host's clock, which only orders one node's runs and draws the report
   * @param quiescent whether its strategy promises to go quiet toward a dead peer
   * @param store whether it has a durable outbox and inbox
   */
  record Start(String node, String run, long wallMs, boolean quiescent, boolean store)
      implements HistoryEvent {}

  /** A message is about to be handed to the node. */
  record Send(MessageId id, long checksum, boolean deadline, boolean ordered)
      implements HistoryEvent {}

  /** The node reported the message stored: it must arrive even if this process dies. */
  record Stored(MessageId id) implements HistoryEvent {}

  /** The send succeeded. */
  record Confirmed(MessageId id) implements HistoryEvent {}

  /** The send failed. */
  record Failed(MessageId id, String reason, boolean mayHaveBeenDelivered)
      implements HistoryEvent {}

  /** A handler was given a message, whose id is whatever its payload claims. */
  record Deliver(String id, String from, String channel, long checksum, boolean redelivered)
      implements HistoryEvent {}

  /** A durable inbox has recorded the handler's confirmation: the message must never come again. */
  record Done(String id) implements HistoryEvent {}

  /** The node's belief about a peer changed. */
  record Peer(String peer, String state) implements HistoryEvent {}

  /** The node's counts for a peer since this run began, written once a second. */
  record Ledger(String peer, Traffic traffic, long confirmed, double cost, double deltaMs)
      implements HistoryEvent {}

  /**
   * Counts of datagrams.
   *
   * @param data those sent with messages in them
   */
  record Traffic(long received, long sent, long data) {}

  /** The drain timeout has passed on a fault-free network: what is still open is stuck. */
  record Overdue() implements HistoryEvent {}

  /** The node has closed, so every send must have had its outcome. */
  record Stop() implements HistoryEvent {}
}
