package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.FrameListener;

/** A range of a stream that one packet carried. If that is lost, the range is retransmitted. */
record SentRange(SendStream stream, long from, long to) implements FrameListener {
  @Override
  public void onAcked(long arrivedNs) {
    stream.onAcked(from, to, arrivedNs);
  }

  @Override
  public void onLost() {
    if (stream.group().strategy.retransmitsOnLoss()) {
      stream.retransmit(from, to);
    }
  }

  @Override
  public boolean isObsolete() {
    return stream.isAcked(from, to);
  }
}
