package dev.tactus.bench.network;

/**
 * Each direction of a link: a tail-drop queue before a rate, then loss, then a delay.
 *
 * @param bitsPerSecond the rate, of whole IP packets
 * @param delayMs the one-way delay
 * @param loss the chance that a packet is lost, from 0 to 1
 * @param queueSeconds how long a full queue takes to drain
 */
public record LinkShape(double bitsPerSecond, double delayMs, double loss, double queueSeconds) {
  /** A link with no loss, no delay and no practical limit. */
  public static final LinkShape UNSHAPED = new LinkShape(1e10, 0, 0, 0.01);

  /** Returns the same link with time running so many times as fast. */
  public LinkShape faster(double times) {
    return new LinkShape(bitsPerSecond * times, delayMs / times, loss, queueSeconds / times);
  }

  double queueBytes() {
    return queueSeconds * bitsPerSecond / Byte.SIZE;
  }
}
