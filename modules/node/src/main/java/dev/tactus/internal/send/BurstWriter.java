package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import java.util.Objects;

/** Fills a chunk of its own, which no other thread sees, and so needs no lock. */
final class BurstWriter implements BulkSender.Burst {
  private final ChunkedSender bulk;
  private final ChunkBuilder builder;
  private boolean closed;

  BurstWriter(ChunkedSender bulk, ChunkBuilder builder) {
    this.bulk = bulk;
    this.builder = builder;
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (!builder.add(bytes, offset, length)) {
      addSlowPath(bytes, offset, length);
    }
  }

  @Override
  public void close() {
    closed = true;
    bulk.submit(builder.build());
    bulk.releaseUnused(builder.endBurst());
  }

  private void addSlowPath(byte[] bytes, int offset, int length) {
    if (closed) {
      throw new IllegalStateException("the burst is closed");
    }
    if (!builder.hasRoomFor(length)) {
      Reservation reservation = bulk.tryAdmit(length, builder.prefetchBytes());
      if (reservation == null) {
        // The room that it waits for may be what it holds itself.
        bulk.submit(builder.build());
        bulk.releaseUnused(builder.endBurst());
        reservation = bulk.admit(length, builder.prefetchBytes());
      }
      builder.addReservation(reservation);
    }
    if (!builder.add(bytes, offset, length)) {
      bulk.submit(builder.build());
      builder.open(length);
      builder.add(bytes, offset, length);
    }
  }
}
