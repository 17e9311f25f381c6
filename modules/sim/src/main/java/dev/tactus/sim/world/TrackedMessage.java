package dev.tactus.sim.world;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.DeliveryId;
import dev.tactus.sim.check.SentMessage;
import org.jspecify.annotations.Nullable;

/** One send, and what became of it, on the world's clock. */
public final class TrackedMessage {
  final Flow flow;
  final SentMessage sent;
  final long sentNs;
  final double worth;
  @Nullable DeliveryId storedAs;

  long readyNs = Time.NEVER;
  long endedNs = Time.NEVER;
  @Nullable Failure failure;
  @Nullable DeliveryId id;
  int timesTaken;
  boolean marked;

  TrackedMessage(Flow flow, SentMessage sent, long sentNs, double worth) {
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
    return sent.spec().channel();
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

  public boolean arrived() {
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
    return arrived() ? Time.toMs(readyNs - sentNs) : Double.POSITIVE_INFINITY;
  }

  /** Returns the id that the receiver saw, once it came. */
  public @Nullable DeliveryId id() {
    return id;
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
