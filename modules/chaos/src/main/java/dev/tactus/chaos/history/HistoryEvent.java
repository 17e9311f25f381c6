package dev.tactus.chaos.history;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One line of a history. {@code docs/histories.md} gives the format. */
public sealed interface HistoryEvent {
  /** The format that this release writes. It reads the earlier one too. */
  int FORMAT = 2;

  /** Stands for a size or a count that the history does not give. */
  int UNKNOWN = -1;

  /**
   * A process begins. The lines up to the next start are its own.
   *
   * @param wallMs the host's clock, which only orders one node's runs and draws the report
   * @param quiescent whether its strategy promises to go quiet toward a dead peer
   * @param store whether it has a durable outbox and inbox
   */
  record Start(
      int format,
      String node,
      String run,
      long wallMs,
      boolean quiescent,
      boolean store,
      @Nullable SharedClock clock)
      implements HistoryEvent {
    /** A start in the present format, whose times compare with no other run's. */
    public Start(String node, String run, long wallMs, boolean quiescent, boolean store) {
      this(FORMAT, node, run, wallMs, quiescent, store, null);
    }
  }

  /**
   * A monotonic clock that all runs with this name for it read.
   *
   * @param startMs its reading when this run's time was 0
   */
  record SharedClock(String name, double startMs) {}

  /**
   * What the node runs with, by which the causes of its failures are judged.
   *
   * @param detectWithinMs 0 for the default
   * @param budgetBytesPerDay 0 for no budget
   */
  record Limits(
      long messageBytes,
      long peerBytes,
      long channels,
      double detectWithinMs,
      double budgetBytesPerDay)
      implements HistoryEvent {}

  /** A message is about to be handed to the node. Its size may be {@link #UNKNOWN}. */
  record Send(MessageId id, long checksum, long bytes, SendTerms terms) implements HistoryEvent {}

  /** The node reported the message stored: it must arrive even if this process dies. */
  record Stored(MessageId id) implements HistoryEvent {}

  /**
   * The send succeeded.
   *
   * @param replyChecksum of a request's reply, which echoes the request
   */
  record Confirmed(MessageId id, OptionalLong replyChecksum) implements HistoryEvent {
    /** The success of a send that is no request. */
    public Confirmed(MessageId id) {
      this(id, OptionalLong.empty());
    }
  }

  /** The send failed. */
  record Failed(MessageId id, String reason, boolean mayHaveBeenDelivered)
      implements HistoryEvent {}

  /** This node's store has the message as a dead letter. Each run may say so again. */
  record Dead(MessageId id, String reason, boolean mayHaveBeenDelivered) implements HistoryEvent {}

  /**
   * A handler was given a message, whose id is whatever its payload claims.
   *
   * @param holdMs the handler will take at least this long
   */
  record Deliver(
      String id, String from, String channel, long checksum, boolean redelivered, double holdMs)
      implements HistoryEvent {}

  /** The handler is about to reject the message, to throw, or to let its lease end. */
  record Rejected(String id) implements HistoryEvent {}

  /** A durable inbox has recorded the handler's confirmation: the message must never come again. */
  record Done(String id) implements HistoryEvent {}

  /** The node's belief about a peer changed. */
  record Peer(String peer, String state) implements HistoryEvent {}

  /** The node's counts for a peer since this run began, written once a second. */
  record Ledger(
      String peer,
      Traffic traffic,
      @Nullable Unconfirmed unconfirmed,
      long confirmed,
      double cost,
      double deltaMs)
      implements HistoryEvent {}

  /**
   * Counts of datagrams.
   *
   * @param data those sent with messages in them
   */
  record Traffic(long received, long sent, long data) {}

  /** What the node holds in memory for a peer that has not confirmed it. */
  record Unconfirmed(long messages, long bytes) {}

  /** The drain timeout has passed on a fault-free network: what is still open is stuck. */
  record Overdue() implements HistoryEvent {}

  /** The node is about to be closed. */
  record Closing() implements HistoryEvent {}

  /**
   * The node has closed, so every send must have had its outcome.
   *
   * @param backlog whether its store may still hold messages, or dead letters that no line names
   */
  record Stop(boolean backlog) implements HistoryEvent {}
}
