package dev.tactus.sim.fleet;

import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.TrackedMessage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * How much longer messages waited than their link needs. The link needs its delay, and the time to
 * carry the message and those before it. A wait counts only while both ends are present.
 */
final class ExcessDelays {
  /** The headers of IPv4, UDP and a fragment, for each byte of a full datagram's payload. */
  private static final double WIRE_BYTES_PER_BYTE = 1.05;

  /**
   * The messages that were sent before any had come since a return, and so had to find the peer.
   */
  final Stats onReturn = new Stats();

  final Stats inContact = new Stats();

  /** Adds the flows of one direction, which share a link. */
  void add(FleetDevice device, List<Flow> flows, List<Uptime.Span> together) {
    List<TrackedMessage> sent = new ArrayList<>();
    flows.forEach(flow -> sent.addAll(flow.messages()));
    sent.sort(Comparator.comparingLong(TrackedMessage::sentNs));
    for (Uptime.Span span : together) {
      long linkFreeNs = span.fromNs();
      long contactNs = Time.NEVER;
      for (TrackedMessage message : sent) {
        long doneNs = Math.min(message.readyNs(), message.endedNs());
        // One that was sent earlier, and never came, went down with its sender's process.
        boolean waits =
            message.sentNs() >= span.fromNs() || (doneNs > span.fromNs() && doneNs != Time.NEVER);
        if (waits && message.sentNs() < span.toNs()) {
          double bits = 8 * WIRE_BYTES_PER_BYTE * message.size();
          linkFreeNs =
              Math.max(linkFreeNs, message.sentNs())
                  + (long) (bits * Time.SECOND / device.bitsPerSecond);
          Stats stats = message.sentNs() >= contactNs ? inContact : onReturn;
          stats.add(message, Math.min(doneNs, span.toNs()) - linkFreeNs - device.delayNs);
          contactNs = Math.min(contactNs, message.readyNs());
        }
      }
    }
  }

  /** The waits of one kind. */
  static final class Stats {
    long messages;
    long late;
    long worstNs;
    private String worst = "";

    private void add(TrackedMessage message, long excessNs) {
      messages++;
      late += excessNs > Fleet.ALLOWED_NS ? 1 : 0;
      if (excessNs > worstNs) {
        worstNs = excessNs;
        worst = "%s, sent at %.0f ms".formatted(message, Time.toMs(message.sentNs()));
      }
    }

    @Override
    public String toString() {
      return "%d messages, %d over 2 s beyond their link's need; the worst by %.0f ms: %s"
          .formatted(messages, late, Time.toMs(worstNs), worst);
    }
  }
}
