package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.FrameListener;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.WithdrawFrame;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/** The WITHDRAW frames that a stream has to send, each for the last message of a batch. */
final class PendingWithdrawals {
  private final SendStream stream;
  private final boolean understood;
  private final Set<PendingBatch> unsent = new LinkedHashSet<>();
  private boolean urgent;

  /** It sends nothing unless the frame is {@code understood} by the peer. */
  PendingWithdrawals(SendStream stream, boolean understood) {
    this.stream = stream;
    this.understood = understood;
  }

  /**
   * Sends it once, with whatever the stream sends next. One that is taken for lost may have
   * arrived.
   */
  void addToNextPacket(PendingBatch batch) {
    if (understood) {
      unsent.add(batch);
    }
  }

  /** Sends it now, and again until it is acked. */
  void addUrgently(PendingBatch batch) {
    if (understood && !batch.isSettled()) {
      unsent.add(batch);
      urgent = true;
      stream.wake();
    }
  }

  boolean isDue() {
    urgent = urgent && !unsent.stream().allMatch(PendingBatch::isSettled);
    return urgent;
  }

  void write(PacketBuilder packet) {
    Iterator<PendingBatch> each = unsent.iterator();
    while (each.hasNext() && packet.out().remaining() >= FrameType.SMALL_FRAME_BYTES) {
      PendingBatch batch = each.next();
      each.remove();
      new WithdrawFrame(stream.id, batch.firstSequence + batch.count - 1).write(packet.out());
      if (urgent) {
        packet.requireAck(AckDelay.AFTER_HANDLER);
        packet.addListener(new Sent(batch));
      }
    }
    urgent &= !unsent.isEmpty();
  }

  private final class Sent implements FrameListener {
    private final PendingBatch batch;
    private boolean acked;

    Sent(PendingBatch batch) {
      this.batch = batch;
    }

    @Override
    public void onAcked(long arrivedNs) {
      acked = true;
    }

    @Override
    public void onLost() {
      if (!acked) {
        addUrgently(batch);
      }
    }
  }
}
