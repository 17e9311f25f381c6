package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import java.util.Objects;

/** Fills a tray of its own, which no other thread looks at, and so needs no lock. */
final class BurstWriter implements BulkSender.Burst {
  private final ChunkedSender bulk;
  private final ChunkBuilder tray;
  private boolean closed;

  BurstWriter(ChunkedSender bulk, ChunkBuilder tray) {
    this.bulk = bulk;
    this.tray = tray;
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (!tray.add(bytes, offset, length)) {
      addSlowly(bytes, offset, length);
    }
  }

  @Override
  public void close() {
    closed = true;
    bulk.ship(tray.empty());
    bulk.giveBack(tray.endSpell());
  }

  private void addSlowly(byte[] bytes, int offset, int length) {
    if (closed) {
      throw new IllegalStateException("the burst is closed");
    }
    if (!tray.hasRoomFor(length)) {
      Reservation grant = bulk.tryAdmit(length, tray.block());
      if (grant == null) {
        // The room that it waits for may be what it holds itself.
        bulk.ship(tray.empty());
        bulk.giveBack(tray.endSpell());
        grant = bulk.admit(length, tray.block());
      }
      tray.fund(grant);
    }
    if (!tray.add(bytes, offset, length)) {
      bulk.ship(tray.empty());
      tray.open(length);
      tray.add(bytes, offset, length);
    }
  }
}
