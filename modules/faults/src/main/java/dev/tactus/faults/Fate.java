package dev.tactus.faults;

import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * What becomes of one datagram: no arrival, one, or two. A {@link FaultyLink} reuses one instance,
 * so read it before you ask that link again.
 *
 * <p>Copies count from 0. One that does not arrive gets an {@link IndexOutOfBoundsException}.
 */
public final class Fate {
  static final int INTACT = -1;

  private final long[] arrivalNs = new long[2];
  private final int[] flippedBit = new int[2];
  private int copies;

  Fate() {}

  /** Returns how many copies arrive: 0 if it is lost, and 2 if it is duplicated. */
  public int copies() {
    return copies;
  }

  /** Returns when a copy arrives, on the clock that gave the time of sending. */
  public long arrivalNs(int copy) {
    return arrivalNs[Objects.checkIndex(copy, copies)];
  }

  /** Says whether a copy arrives damaged. */
  public boolean isCorrupted(int copy) {
    return flippedBit[Objects.checkIndex(copy, copies)] != INTACT;
  }

  /** Returns the datagram itself if a copy arrives intact, and otherwise a damaged clone. */
  public byte[] bytes(int copy, byte[] datagram) {
    if (!isCorrupted(copy)) {
      return datagram;
    }
    byte[] damaged = datagram.clone();
    corrupt(copy, ByteBuffer.wrap(damaged));
    return damaged;
  }

  /** Does a copy's damage, if any, in place, to the datagram that starts at a buffer's position. */
  public void corrupt(int copy, ByteBuffer datagram) {
    if (isCorrupted(copy)) {
      int index = datagram.position() + flippedBit[copy] / Byte.SIZE;
      datagram.put(index, (byte) (datagram.get(index) ^ (1 << (flippedBit[copy] % Byte.SIZE))));
    }
  }

  void clear() {
    copies = 0;
  }

  void add(long atNs, int bit) {
    arrivalNs[copies] = atNs;
    flippedBit[copies] = bit;
    copies++;
  }
}
