package dev.tactus.internal.send;

import dev.tactus.SendOptions;
import dev.tactus.internal.io.Clock;
import dev.tactus.internal.spi.Shipment;
import dev.tactus.protocol.api.Time;

/** Puts {@link SendOptions} into the protocol's terms. */
final class Terms {
  private Terms() {}

  static long deadlineNs(SendOptions options, long submittedNs) {
    return options.deadline().isEmpty()
        ? Time.NEVER
        : submittedNs + Clock.toNs(options.deadline().get());
  }

  static void apply(SendOptions options, Shipment parcel) {
    parcel.expireAt(deadlineNs(options, parcel.submittedNs()));
    parcel.valueAt(options.worth());
    if (options.isUntilStored()) {
      parcel.settleOnceStored();
    }
  }
}
