package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;

/** Protects a packet in place. Its header, the bytes before {@code body}, stays readable. */
interface PacketProtection {
  int overhead();

  /** Returns the sealed length. */
  int close(long number, byte[] packet, int body, int length);

  /** Returns the length without the seal. */
  int open(long number, byte[] packet, int body, int length) throws MalformedException;

  /** Whether a peer that has opened the packet {@code known} is sure to have this one's key. */
  default boolean isWithinReach(long number, long known) {
    return true;
  }

  /** Catches corruption, and nothing done on purpose. */
  final class Checksum implements PacketProtection {
    @Override
    public int overhead() {
      return Envelope.CHECKSUM_BYTES;
    }

    @Override
    public int close(long number, byte[] packet, int body, int length) {
      return Envelope.appendChecksum(packet, length);
    }

    @Override
    public int open(long number, byte[] packet, int body, int length) throws MalformedException {
      if (length - overhead() < body || !Envelope.hasValidChecksum(packet, length)) {
        throw new MalformedException("a wrong checksum");
      }
      return length - overhead();
    }
  }
}
