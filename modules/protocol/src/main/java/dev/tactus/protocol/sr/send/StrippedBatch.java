package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.wire.Metadata;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A batch's messages without their metadata, for a peer that cannot read it. */
final class StrippedBatch extends MessageBatch {
  private final MessageBatch original;

  private StrippedBatch(MessageBatch original, PackedPayloads payloads) {
    super(payloads.bytes(), payloads.ends(), payloads.count(), original.submittedNs());
    this.original = original;
    setWorth(original.worth());
    expireAt(original.deadlineNs());
  }

  /** Whether each of its messages may go without its metadata. */
  static boolean isDispensable(MessageBatch batch) {
    return IntStream.range(0, batch.count())
        .allMatch(i -> Metadata.at(batch.bytes(), batch.start(i)).dispensable());
  }

  static StrippedBatch of(MessageBatch batch) {
    List<byte[]> payloads = new ArrayList<>(batch.count());
    for (int i = 0; i < batch.count(); i++) {
      int start = batch.start(i) + Metadata.lengthAt(batch.bytes(), batch.start(i));
      payloads.add(Arrays.copyOfRange(batch.bytes(), start, batch.start(i + 1)));
    }
    return new StrippedBatch(batch, PackedPayloads.of(payloads));
  }

  @Override
  public void onOutcome(int from, int to, @Nullable Failure failure) {
    original.onOutcome(from, to, failure);
  }
}
