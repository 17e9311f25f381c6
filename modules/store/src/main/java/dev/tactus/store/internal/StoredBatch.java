package dev.tactus.store.internal;

import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.store.internal.disk.MessageBytes;
import dev.tactus.store.internal.disk.MessageRow;

/**
 * Consecutive stored messages, as they are sent or delivered together. It is immutable.
 *
 * @param marked whether they may have been handed on before
 */
record StoredBatch(MessageRow first, PackedPayloads payloads, boolean marked) {
  long position(int index) {
    return first.position() + index;
  }

  boolean hasMetadata() {
    return first.bytes().hasMetadata();
  }

  MessageRow row(int index) {
    return first.following(index, MessageBytes.of(payloads.get(index), hasMetadata()));
  }
}
