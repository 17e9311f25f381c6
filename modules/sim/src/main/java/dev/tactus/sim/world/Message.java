package dev.tactus.sim.world;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.Label;
import dev.tactus.sim.check.Sent;
import org.jspecify.annotations.Nullable;

/** One send, and what became of it, on the world's clock. */
public final class Message {
  final Flow flow;
  final Sent sent;
  final long sentNs;
  final double worth;
  @Nullable Label storedAs;

  long readyNs = Time.NEVER;
  long endedNs = Time.NEVER;
  @Nullable Failure failure;
  @Nullable Label label;
  int timesTaken;
  boolean marked;

  Message(Flow flow, Sent sent, long sentNs, double worth) {
    this.flow = flow;
    this.sent = sent;
    this.sentNs = sentNs;
    this.worth = worth;
  }

  public int number() {
    return sent.number();
  }

  public int size() {
    return sent.size();
  }

  public String channel() {
    return sent.lane().channel();
  }

  public long sentNs() {
    return sentNs;
  }

  /** Returns when it could first be handed to its handler, or {@link Time#NEVER}. */
  public long readyNs() {
    return readyNs;
  }

  /** Returns when its sender learned the outcome, or {@link Time#NEVER}. */
  public long endedNs() {
    return endedNs;
  }

  public boolean came() {
    return readyNs != Time.NEVER;
  }

  public boolean ended() {
    return endedNs != Time.NEVER;
  }

  public boolean succeeded() {
    return ended() && failure == null;
  }

  public @Nullable Failure failure() {
    return failure;
  }

  /** Returns the true wait, from the send until it could be handed over; infinite until then. */
  public double waitMs() {
    return came() ? Time.toMs(readyNs - sentNs) : Double.POSITIVE_INFINITY;
  }

  /** Returns the id that the receiver saw, once it came. */
  public @Nullable Label label() {
    return label;
  }

  public int timesTaken() {
    return timesTaken;
  }

  /** Whether it last came marked as possibly seen before. */
  public boolean marked() {
    return marked;
  }

  @Override
  public String toString() {
    return sent.toString();
  }
}
