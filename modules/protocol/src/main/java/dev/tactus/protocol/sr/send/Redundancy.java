package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.cost.SendParameters;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import java.util.List;

/**
 * Repair data that is sent before any loss is known, as far as the plans pay for it. Source packets
 * hold new or retransmitted messages. Repair packets leave only when no source packet is ready.
 */
interface Redundancy {
  /** A source packet is about to be filled under these parameters. It may reserve room in it. */
  void beforeSource(long nowNs, Path path, PacketBuilder packet, SendParameters parameters);

  /** A source packet holds these ranges. It may add repair data to it, and schedule more. */
  void afterSource(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges);

  /** Whether a repair packet was ready at the last {@link #onTime}. */
  boolean hasRepair();

  void writeRepair(long nowNs, PacketBuilder packet);

  void onTime(long nowNs, Path path);

  long deadlineNs();
}
