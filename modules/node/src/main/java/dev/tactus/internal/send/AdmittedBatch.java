package dev.tactus.internal.send;

import dev.tactus.SendOptions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.api.Time;
import org.jspecify.annotations.Nullable;

/** The application's messages, which hold room in an account until they are settled. */
abstract class AdmittedBatch extends OutboundBatch {
  final ChannelAccount account;

  AdmittedBatch(
      ChannelAccount account,
      SendOptions options,
      byte[] bytes,
      int @Nullable [] ends,
      int count,
      long submittedNs) {
    super(bytes, ends, count, submittedNs);
    this.account = account;
    expireAt(deadlineNs(options, submittedNs));
    setWorth(options.worth());
    setReplacementKey(options.replacementKey().orElse(null));
    if (options.isUntilStored()) {
      settleOnceStored();
    }
  }

  static long deadlineNs(SendOptions options, long submittedNs) {
    return options.deadline().isEmpty()
        ? Time.NEVER
        : submittedNs + NanoClock.toNs(options.deadline().get());
  }

  @Override
  public final String peer() {
    return account.peer;
  }

  @Override
  public final String channel() {
    return account.channel;
  }
}
