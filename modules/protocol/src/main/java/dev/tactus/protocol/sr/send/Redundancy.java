package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.RepairParameters;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.wire.RecoveredFrame;
import java.util.List;

/**
 * Repair that is sent before any loss is known, as far as the plans pay for it. Source packets hold
 * new or retransmitted messages, and repair packets only redundancy. Its term of the cost is {@code
 * RepairCost}.
 */
interface Redundancy {
  /** What a session has until a plan asks for repair. */
  Redundancy NONE = new Redundancy() {};

  /** A source packet is about to be filled under these parameters. It may reserve room in it. */
  default void beforeSource(long nowNs, Path path, PacketBuilder packet, RepairParameters repair) {}

  /** A source packet holds these ranges. It may add repair to it, and schedule more. */
  default void afterSource(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {}

  /** Whether a repair packet was ready at the last {@link #onTime}. */
  default boolean hasRepair() {
    return false;
  }

  /** Whether that packet goes before the next source packet. Otherwise those go first. */
  default boolean isRepairUrgent() {
    return false;
  }

  /** The room that the next repair packet cannot do without. */
  default int repairBytes() {
    return 0;
  }

  default void writeRepair(long nowNs, PacketBuilder packet) {}

  default void onRecovered(RecoveredFrame frame) {}

  default void onTime(long nowNs, Path path) {}

  default long deadlineNs() {
    return Time.NEVER;
  }
}
