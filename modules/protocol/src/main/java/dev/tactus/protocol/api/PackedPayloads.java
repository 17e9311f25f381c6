package dev.tactus.protocol.api;

import java.util.Arrays;
import java.util.List;

/** Messages back to back in one array, of which message i ends at {@code ends[i]}. */
public record PackedPayloads(byte[] bytes, int[] ends) {
  public static final PackedPayloads NONE = new PackedPayloads(new byte[0], new int[0]);

  /** Holds one message, without a copy. */
  public static PackedPayloads of(byte[] payload) {
    return new PackedPayloads(payload, new int[] {payload.length});
  }

  /** Holds these messages. One alone is not copied. */
  public static PackedPayloads of(List<byte[]> payloads) {
    if (payloads.size() == 1) {
      return of(payloads.get(0));
    }
    byte[] bytes = new byte[payloads.stream().mapToInt(payload -> payload.length).sum()];
    int[] ends = new int[payloads.size()];
    int end = 0;
    for (int i = 0; i < ends.length; i++) {
      byte[] payload = payloads.get(i);
      System.arraycopy(payload, 0, bytes, end, payload.length);
      end += payload.length;
      ends[i] = end;
    }
    return new PackedPayloads(bytes, ends);
  }

  public int count() {
    return ends.length;
  }

  /** Returns where a message starts in the bytes; for {@code count}, where the last one ends. */
  public int start(int index) {
    return index == 0 ? 0 : ends[index - 1];
  }

  public int size(int index) {
    return ends[index] - start(index);
  }

  /** What the messages from {@code from} up to {@code to} count for in flow control. */
  public long weight(int from, int to) {
    return Limits.weight(start(to) - start(from), to - from);
  }

  public byte[] copy(int index) {
    return Arrays.copyOfRange(bytes, start(index), ends[index]);
  }

  /** Returns a message's bytes. Those of one that is alone here are not copied. */
  public byte[] get(int index) {
    return ends.length == 1 ? bytes : copy(index);
  }

  /** Returns the messages from {@code from} up to {@code to}, copied unless that is all. */
  public PackedPayloads range(int from, int to) {
    if (to - from == ends.length) {
      return this;
    }
    int offset = start(from);
    int[] moved = new int[to - from];
    Arrays.setAll(moved, i -> ends[from + i] - offset);
    return new PackedPayloads(Arrays.copyOfRange(bytes, offset, start(to)), moved);
  }
}
