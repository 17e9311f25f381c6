package dev.tactus.protocol.path;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is remembered of a packet until its fate is known. */
final class SentPacket {
  enum Fate {
    OPEN,
    ARRIVED,
    /** A later packet arrived, and this one did not. */
    LOST,
    /** Given up without evidence, so it says nothing about the link. */
    ABANDONED
  }

  final long number;
  final long sentNs;
  Fate fate = Fate.OPEN;
  int bytes;
  int answer;
  boolean inWindow;
  boolean guarded;

  /** Whether it tries a datagram size, so that its loss is expected. */
  boolean sizeProbe;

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

  private List<FrameListener> cargo = List.of();

  SentPacket(long number, long sentNs) {
    this.number = number;
    this.sentNs = sentNs;
  }

  int wireBytes() {
    return bytes + LinkEstimates.IP_HEADER_BYTES;
  }

  void load(FrameListener item) {
    if (cargo.isEmpty()) {
      cargo = new ArrayList<>(2);
    }
    cargo.add(item);
  }

  /** How much cargo it holds outside the congestion window. */
  int controlCargo() {
    return inWindow ? 0 : cargo.size();
  }

  boolean hasCargo() {
    return !cargo.isEmpty();
  }

  /** Whether we must probe if its answer does not come. */
  boolean needsAnswer() {
    return guarded && (cargo.isEmpty() || !cargo.stream().allMatch(FrameListener::isMoot));
  }

  void reportArrived() {
    for (FrameListener item : cargo) {
      item.arrived(sentNs + linkNs);
    }
    cargo = List.of();
  }

  void reportMissing() {
    cargo.forEach(FrameListener::missing);
  }
}
