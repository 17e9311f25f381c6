package dev.tactus.protocol.api;

/**
 * The bounds on what an endpoint holds for others. The driver bounds what its own user sends.
 *
 * @param messageBytes the largest message, in either direction
 * @param peerBytes undelivered bytes from one peer
 * @param nodeBytes undelivered bytes from all peers
 * @param peers peers remembered at once
 * @param channels channels in use at once, for each peer and direction
 */
public record Limits(int messageBytes, long peerBytes, long nodeBytes, int peers, int channels) {
  /** What a message counts for in flow control, beside its payload. Part of the wire format. */
  public static final int BOOKKEEPING_BYTES = 128;

  public static final Limits DEFAULT = new Limits(16 << 20, 64 << 20, 256 << 20, 10_000, 1024);

  /**
   * What so many messages, with so many bytes of payload in all, count for in buffers and in flow
   * control.
   */
  public static long weight(long payloadBytes, int messages) {
    return payloadBytes + (long) messages * BOOKKEEPING_BYTES;
  }

  /** Returns the credit that a new stream has without asking: too little to crowd out another. */
  public int firstCredit() {
    return (int) Math.max(1, Math.min(8192, Math.min(peerBytes, nodeBytes) / 32));
  }

  /** Returns the largest message that both the message limit and the receive buffer allow. */
  public int largestAcceptable() {
    long room = Math.min(peerBytes, nodeBytes) * 3 / 4 - BOOKKEEPING_BYTES;
    return (int) Math.max(0, Math.min(messageBytes, room));
  }
}
