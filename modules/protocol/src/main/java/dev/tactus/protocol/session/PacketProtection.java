package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;

/** Protects a packet in place. Its header, the bytes before {@code body}, stays readable. */
interface PacketProtection {
  int overhead();

  /** Returns the length with the tag or checksum. */
  int protect(long number, byte[] packet, int body, int length);

  /** Returns the length without the tag or checksum. */
  int unprotect(long number, byte[] packet, int body, int length) throws MalformedException;

  /** Returns the protection of another path, under which each packet number is unused. */
  default PacketProtection ofPath(int id) {
    return this;
  }

  /** Whether a peer that has opened the packet {@code known} is sure to have this one's key. */
  default boolean isKeyKnown(long number, long known) {
    return true;
  }

  /** Detects corruption, but no attack. */
  final class Checksum implements PacketProtection {
    @Override
    public int overhead() {
      return Envelope.CHECKSUM_BYTES;
    }

    @Override
    public int protect(long number, byte[] packet, int body, int length) {
      return Envelope.appendChecksum(packet, length);
    }

    @Override
    public int unprotect(long number, byte[] packet, int body, int length)
        throws MalformedException {
      if (length - overhead() < body || !Envelope.hasValidChecksum(packet, length)) {
        throw new MalformedException("a wrong checksum");
      }
      return length - overhead();
    }
  }

  /** Frees what it can make again. */
  default void trim() {}
}
