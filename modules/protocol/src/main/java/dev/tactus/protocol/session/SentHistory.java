package dev.tactus.protocol.session;

/**
 * The fingerprints of a session's packets from the largest acked one on, among which is the newest
 * that the peer has. It outlives the session, to be compared with the peer's {@link LastReceived}.
 */
public final class SentHistory {
  private static final int MAX_PACKETS = 1024;

  private final long generation;
  private final long localId;
  private int[] fingerprints = new int[8];
  private long nextNumber;
  private long largestAcked;

  /** Starts empty. Generation 0 stands for a peer with which there has been no session. */
  public SentHistory(long generation, long localId) {
    this.generation = generation;
    this.localId = localId;
  }

  public void onAcked(long number) {
    largestAcked = Math.max(largestAcked, number);
  }

  /** Whether the peer has received a packet of ours that this history does not know. */
  public boolean contradicts(LastReceived theirs) {
    if (theirs.generation() != generation || theirs.senderId() != localId) {
      return theirs.generation() > generation;
    }
    long number = theirs.number();
    boolean remembered = number >= Math.max(largestAcked, nextNumber - fingerprints.length);
    return number >= nextNumber
        || (remembered
            && fingerprints[(int) (number % fingerprints.length)] != theirs.fingerprint());
  }

  void onSent(long number, int fingerprint) {
    int length = fingerprints.length;
    if (number - largestAcked >= length && length < MAX_PACKETS) {
      // With the ring in both halves, each number finds its entry under the doubled modulus.
      int[] doubled = new int[2 * length];
      System.arraycopy(fingerprints, 0, doubled, 0, length);
      System.arraycopy(fingerprints, 0, doubled, length, length);
      fingerprints = doubled;
    }
    fingerprints[(int) (number % fingerprints.length)] = fingerprint;
    nextNumber = number + 1;
  }
}
