package dev.tactus.internal.send;

import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.api.Time;

/** Puts {@link SendOptions} into the protocol's terms. */
final class SendOptionsMapper {
  private SendOptionsMapper() {}

  static long deadlineNs(SendOptions options, long submittedNs) {
    return options.deadline().isEmpty()
        ? Time.NEVER
        : submittedNs + NanoClock.toNs(options.deadline().get());
  }

  static void apply(SendOptions options, OutboundBatch parcel) {
    parcel.expireAt(deadlineNs(options, parcel.submittedNs()));
    parcel.valueAt(options.worth());
    if (options.isUntilStored()) {
      parcel.settleOnceStored();
    }
  }
}
