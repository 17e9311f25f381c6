package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.FrameListener;

/** A stretch of a stream that one packet carried. */
record SentRange(SendStream stream, long from, long to) implements FrameListener {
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
    return stream.isAcked(from, to);
  }
}
