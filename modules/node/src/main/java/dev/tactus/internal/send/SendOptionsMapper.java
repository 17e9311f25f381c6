package dev.tactus.internal.send;

import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.api.Time;

/** Translates {@link SendOptions} for the protocol. */
final class SendOptionsMapper {
  private SendOptionsMapper() {}

  static long deadlineNs(SendOptions options, long submittedNs) {
    return options.deadline().isEmpty()
        ? Time.NEVER
        : submittedNs + NanoClock.toNs(options.deadline().get());
  }

  static void apply(SendOptions options, OutboundBatch batch) {
    batch.expireAt(deadlineNs(options, batch.submittedNs()));
    batch.valueAt(options.worth());
    if (options.isUntilStored()) {
      batch.settleOnceStored();
    }
  }
}
