package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.fec.RepairSymbol;
import org.jspecify.annotations.Nullable;

/** Turns any {@link SendParameters} into the nearest that the link, the load and the peer allow. */
record ParameterLimits(PlanInputs inputs, ChannelPolicy.@Nullable Fixed fixed) {
  static final int MAX_COPIES = 15;
  static final int MAX_WINDOW = 32;

  private static final int MAX_REPAIR_PACKETS = 40;

  /** A window's packets, which must leave some of the code's span to acks and retransmissions. */
  private static final int MAX_WINDOW_PACKETS = 7 * RepairSymbol.SPAN / 8;

  SendParameters nearest(SendParameters wanted) {
    SendParameters parameters = wanted;
    if (fixed != null) {
      parameters = parameters.with(RepairParameters.copies(fixed.copies() - 1));
    }
    if (fixed != null && fixed.fixesHold()) {
      double held = Time.toMs(fixed.holdNs()) * inputs.load().rate();
      parameters = parameters.withBatch(1 + (int) Math.round(held));
    }
    if (inputs.load().meanBytes() >= inputs.link().datagramSize()) {
      parameters = parameters.withBatch(1);
    }
    if (inputs.load().closedLoop()) {
      parameters = parameters.withBatch(1).withAckDelayMs(0);
    }
    return parameters.with(nearestRepair(parameters));
  }

  /** Repair is for the time before an ack is due; after it, retransmissions take over. */
  private RepairParameters nearestRepair(SendParameters parameters) {
    RepairParameters wanted = parameters.repair();
    PlanInputs.Link link = inputs.link();
    int packets = Math.min(wanted.packets(), link.decodes() ? MAX_REPAIR_PACKETS : MAX_COPIES);
    double spanMs = wanted.spacingMs() * packets;
    double spacingMs = spanMs == 0 || spanMs > 2 * link.delayMs() ? 0 : wanted.spacingMs();
    BatchShape batch = BatchShape.of(inputs, parameters.batch());
    int piggybacked = Math.min(wanted.piggybacked(), RepairCost.piggybackRoom(batch));
    if (!link.decodes() || inputs.load().closedLoop() || packets + piggybacked == 0) {
      return new RepairParameters(1, packets, spacingMs, 0, 1, wanted.resendPackets());
    }
    double inTime = 1 + 2 * link.delayMs() / batch.gapMs();
    double fitting = batch.maxBlockPackets() / batch.datagrams();
    int block = piggybacked > 0 ? 1 : atMost(wanted.block(), Math.min(inTime, fitting));
    double unackedMs = link.probeTimeoutMs() + parameters.ackDelayMs();
    double mostBlocks =
        Math.min(
            MAX_WINDOW_PACKETS / (block * batch.datagrams() + packets),
            2 + 3 * unackedMs / (block * batch.gapMs()));
    int window = atMost(wanted.window(), mostBlocks);
    return new RepairParameters(
        block, packets, spacingMs, window > 1 ? piggybacked : 0, window, wanted.resendPackets());
  }

  private static int atMost(int wanted, double limit) {
    return (int) Math.max(1, Math.min(wanted, limit));
  }
}
