package dev.tactus.protocol.sr;

import dev.tactus.protocol.path.Cargo;

/** A stretch of a stream that one packet carried. */
record Piece(OutStream stream, long from, long to) implements Cargo {
  @Override
  public void arrived(long sentNs) {
    stream.onAcked(from, to, sentNs);
  }

  @Override
  public void missing() {
    if (stream.lane().strategy.resendsOnLoss()) {
      stream.repeat(from, to);
    }
  }

  @Override
  public boolean isMoot() {
    return isAcked();
  }

  boolean isAcked() {
    return stream.isAcked(from, to);
  }
}
