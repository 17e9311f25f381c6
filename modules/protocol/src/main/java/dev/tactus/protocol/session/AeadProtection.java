package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.MalformedException;
import org.jspecify.annotations.Nullable;

/** AES-GCM with the packet number as the nonce, and a new key at fixed packet numbers. */
final class AeadProtection implements PacketProtection {
  /** A key seals 2^22 packets: half of what RFC 9001, section 6.6, allows. */
  static final int KEY_PHASE_SHIFT = 22;

  // The keys of further paths follow from these.
  private final CipherKey firstSending;
  private final CipherKey firstReceiving;

  private CipherKey sending;
  private long sendingPhase;

  private @Nullable CipherKey previous;
  private CipherKey receiving;
  private @Nullable CipherKey next;
  private long receivingPhase;

  AeadProtection(byte[] sendingKey, byte[] receivingKey) {
    this(new CipherKey(sendingKey), new CipherKey(receivingKey));
  }

  private AeadProtection(CipherKey sendingKey, CipherKey receivingKey) {
    firstSending = sendingKey;
    firstReceiving = receivingKey;
    sending = sendingKey;
    receiving = receivingKey;
  }

  @Override
  public PacketProtection ofPath(int id) {
    return new AeadProtection(firstSending.ofPath(id), firstReceiving.ofPath(id));
  }

  @Override
  public void trim() {
    sending.trim();
    receiving.trim();
  }

  @Override
  public int overhead() {
    return CipherKey.TAG_BYTES;
  }

  @Override
  public boolean isKeyKnown(long number, long known) {
    return (number >> KEY_PHASE_SHIFT) - (Math.max(0, known) >> KEY_PHASE_SHIFT) <= 1;
  }

  @Override
  public int protect(long number, byte[] packet, int body, int length) {
    for (; sendingPhase < number >> KEY_PHASE_SHIFT; sendingPhase++) {
      sending = sending.next();
    }
    return sending.encrypt(number, packet, body, length);
  }

  @Override
  public int unprotect(long number, byte[] packet, int body, int length) throws MalformedException {
    long ahead = (number >> KEY_PHASE_SHIFT) - receivingPhase;
    if (ahead == 0) {
      return receiving.decrypt(number, packet, body, length);
    }
    if (ahead == -1 && previous != null) {
      return previous.decrypt(number, packet, body, length);
    }
    if (ahead != 1) {
      throw new MalformedException("a packet number more than one key phase away");
    }
    if (next == null) {
      next = receiving.next();
    }
    int end = next.decrypt(number, packet, body, length);
    previous = receiving;
    receiving = next;
    next = null;
    receivingPhase++;
    return end;
  }
}
