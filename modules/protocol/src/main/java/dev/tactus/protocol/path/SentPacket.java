package dev.tactus.protocol.path;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is remembered of a packet until it is acked or lost. */
final class SentPacket {
  enum State {
    IN_FLIGHT,
    ACKED,
    /** A later packet arrived, and this one did not. */
    LOST,
    /** Given up without evidence, so it says nothing about the link. */
    ABANDONED
  }

  final long number;
  final long sentNs;
  State state = State.IN_FLIGHT;
  int bytes;
  int ackDelay;
  boolean congestionControlled;
  boolean ackRequired;

  /** Whether it is an MTU probe, whose loss is no sign of congestion. */
  boolean mtuProbe;

  /** Whether it was lost in an outage, which says nothing about the rate of loss. */
  boolean inOutage;

  /** How long it was expected to queue behind our own packets, and to take on the link. */
  long linkNs;

  /** The bytes of all packets up to and including this one. */
  long totalBytes;

  /** The largest of the peer's packets that this one acked, or -1. */
  long ackedThrough = -1;

  /** The state of delivery as it left, for a rate sample when it is acked. */
  DeliveryRateSampler.@Nullable Mark mark;

  private List<FrameListener> listeners = List.of();

  SentPacket(long number, long sentNs) {
    this.number = number;
    this.sentNs = sentNs;
  }

  int wireBytes() {
    return bytes + LinkEstimates.IP_HEADER_BYTES;
  }

  void addListener(FrameListener item) {
    if (listeners.isEmpty()) {
      listeners = new ArrayList<>(2);
    }
    listeners.add(item);
  }

  void removeListeners(List<? extends FrameListener> added) {
    listeners.removeAll(added);
  }

  /** How many tracked frames it holds outside the congestion window. */
  int controlFrames() {
    return congestionControlled ? 0 : listeners.size();
  }

  boolean hasListeners() {
    return !listeners.isEmpty();
  }

  /** Whether the probe timeout applies to it. */
  boolean needsProbe() {
    return ackRequired
        && (listeners.isEmpty() || !listeners.stream().allMatch(FrameListener::isObsolete));
  }

  void notifyAcked(long transitNs) {
    for (FrameListener item : listeners) {
      item.onAcked(sentNs + linkNs + transitNs);
    }
    listeners = List.of();
  }

  void notifyLost() {
    listeners.forEach(FrameListener::onLost);
  }
}
