package dev.tactus.sidecar.mqtt;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What one client has published lately, by which a resend is recognised. A message that surely is
 * one is not sent again, and one that may be is marked.
 */
final class PublishHistory {
  /** Of how many acknowledgements it allows that they were lost with a connection. */
  private static final int MAX_ACKNOWLEDGED = 1024;

  private static final int OWN_BYTES = 256;
  private static final int RECEIPT_BYTES = 128;
  private static final long[] NONE = {};

  private final Map<Integer, PublishReceipt> open = new HashMap<>();

  /** A ring of fingerprints, which grows as it fills. */
  private long[] acknowledged = NONE;

  private long acknowledgedCount;

  /** The sorted fingerprints from before this connection. */
  private long[] earlier = NONE;

  static long fingerprint(int packetId, Publication message) {
    CRC32C payload = new CRC32C();
    payload.update(message.payload());
    int rest = (message.topic().hashCode() * 31 + message.payload().length) * 31 + packetId;
    return payload.getValue() << Integer.SIZE | Integer.toUnsignedLong(rest);
  }

  void onConnect(boolean resumed) {
    LongStream unanswered = open.values().stream().mapToLong(receipt -> receipt.fingerprint);
    LongStream answered = Arrays.stream(acknowledged).limit(acknowledgedCount);
    earlier = LongStream.concat(unanswered, answered).sorted().toArray();
    for (PublishReceipt receipt :
        resumed ? List.<PublishReceipt>of() : List.copyOf(open.values())) {
      // After a second clean start, an identifier may stand for a message that never arrived.
      if (receipt.ofEarlierSession) {
        close(receipt);
      }
      receipt.ofEarlierSession = true;
    }
  }

  /** Returns the receipt of the message that a PUBLISH surely repeats, if there is one. */
  @Nullable PublishReceipt findOriginal(int packetId, long fingerprint, boolean dup) {
    PublishReceipt receipt = open.get(packetId);
    if (receipt == null || receipt.fingerprint != fingerprint || receipt.isLeftToClient()) {
      return null;
    }
    return dup || (receipt.exactlyOnce && !receipt.ofEarlierSession) ? receipt : null;
  }

  /** Whether an earlier connection had a PUBLISH of the same identifier, topic and payload. */
  boolean cameBefore(long fingerprint) {
    return Arrays.binarySearch(earlier, fingerprint) >= 0;
  }

  void open(PublishReceipt receipt) {
    open.put(receipt.packetId, receipt);
  }

  /** Notes that its last acknowledgement was sent. */
  void close(PublishReceipt receipt) {
    open.remove(receipt.packetId, receipt);
    int index = (int) (acknowledgedCount++ % MAX_ACKNOWLEDGED);
    if (index == acknowledged.length) {
      acknowledged = Arrays.copyOf(acknowledged, Math.max(4, 2 * index));
    }
    acknowledged[index] = receipt.fingerprint;
  }

  /** Takes a PUBREL, and returns whether a message at QoS 2 was waiting for it. */
  boolean release(int packetId) {
    PublishReceipt receipt = open.get(packetId);
    return receipt != null
        && receipt.exactlyOnce
        && receipt.isSettled()
        && open.remove(packetId, receipt);
  }

  /** For a client that has said goodbye, and so has read its acknowledgements. */
  void forgetAcknowledged() {
    acknowledged = NONE;
    acknowledgedCount = 0;
  }

  void onDisconnect() {
    earlier = NONE;
  }

  boolean isEmpty() {
    return open.isEmpty() && acknowledgedCount == 0;
  }

  /** Estimates its memory. */
  long bytes() {
    return OWN_BYTES + (long) RECEIPT_BYTES * open.size() + (long) Long.BYTES * acknowledged.length;
  }
}
