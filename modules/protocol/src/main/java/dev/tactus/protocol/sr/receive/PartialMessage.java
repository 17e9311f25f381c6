package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.WireReader;

/** A message that arrives in fragments. Its whole size is within the credit from the first one. */
final class PartialMessage {
  final MessageHeader header;
  final long deadlineNs;
  final byte[] payload;
  private final RangeSet filled = new RangeSet();

  PartialMessage(MessageHeader header, long deadlineNs, int size) {
    this.header = header;
    this.deadlineNs = deadlineNs;
    payload = new byte[size];
  }

  long end() {
    return header.position() + Limits.BOOKKEEPING_BYTES + payload.length;
  }

  /** Takes a fragment, and returns whether the message is whole. */
  boolean add(int offset, WireReader fragment) throws MalformedException {
    int length = fragment.remaining();
    if (filled.rangeCount() > payload.length / 256 + 8
        && !filled.intersects(offset - 1L, offset + length + 1L)) {
      throw new MalformedException("a message in too many small fragments");
    }
    fragment.copyTo(payload, offset, length);
    filled.add(offset, offset + length);
    return filled.covers(0, payload.length);
  }
}
