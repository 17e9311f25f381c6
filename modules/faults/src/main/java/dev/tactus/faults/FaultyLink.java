package dev.tactus.faults;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Plays {@link Faults} on one direction of a link. It has no clock, holds no datagram and allocates
 * nothing per datagram: the caller gives the time, and delivers what arrives. The same seed and
 * calls give the same fates. Not safe for use by several threads.
 *
 * <pre>{@code
 * Fate fate = link.send(nowNs, datagram.length);
 * for (int copy = 0; copy < fate.copies(); copy++) {
 *   deliverAt(fate.arrivalNs(copy), fate.bytes(copy, datagram));
 * }
 * }</pre>
 *
 * <p>A datagram meets the MTU, the bottleneck, loss, the trace, delay and jitter, and duplication,
 * in that order; each copy then meets reordering and corruption. Arrivals at the same time must be
 * delivered in the order of sending.
 */
public final class FaultyLink {
  private final long stream;
  private final Fate fate = new Fate();
  private Faults faults;
  private SplittableRandom random;
  private GilbertLossModel losses;
  private @Nullable DropTailQueue bottleneck;
  private @Nullable TraceReplay replay;
  private long delayNs;
  private long jitterNs;
  private long reorderByNs;
  private boolean hasLastArrival;
  private long lastArrivalNs;

  /** Starts a link, with the stream number 0. */
  public FaultyLink(Faults faults) {
    this(faults, 0);
  }

  /**
   * Starts one of several links that share a seed, such as one for each peer. Links with different
   * {@code stream} numbers make independent choices.
   */
  public FaultyLink(Faults faults, long stream) {
    this.stream = stream;
    this.faults = Faults.NONE;
    random = random(Faults.NONE.seed(), stream);
    losses = new GilbertLossModel(0, 1);
    change(faults);
  }

  /** Returns the faults in force. */
  public Faults faults() {
    return faults;
  }

  /**
   * Changes the faults for later datagrams. What stays the same keeps its state: the random
   * sequence, a run of losses, the bottleneck's queue and the place in a trace. After a change of
   * delay, rate or trace, new datagrams may overtake those in flight, as on a new route.
   */
  public void change(Faults next) {
    Faults last = faults;
    faults = next;
    if (next.seed() != last.seed()) {
      random = random(next.seed(), stream);
    }
    if (next.loss() != last.loss() || next.burst() != last.burst()) {
      losses = new GilbertLossModel(next.loss(), next.burst());
    }
    if (next.rate() != last.rate() || !next.queue().equals(last.queue())) {
      bottleneck = next.rate() == 0 ? null : new DropTailQueue(next.rate(), next.queue().toNanos());
      hasLastArrival = false;
    }
    if (!next.trace().equals(last.trace())) {
      replay = next.trace().map(TraceReplay::new).orElse(null);
      hasLastArrival = false;
    }
    if (!next.delay().equals(last.delay()) || !next.jitter().equals(last.jitter())) {
      hasLastArrival = false;
    }
    delayNs = next.delay().toNanos();
    jitterNs = next.jitter().toNanos();
    reorderByNs = next.reorderBy().toNanos();
  }

  /**
   * Decides the fate of a datagram. The result is valid until the next call.
   *
   * @param nowNs the time of sending on any monotonic clock
   * @param length the datagram's size in bytes
   */
  public Fate send(long nowNs, int length) {
    fate.clear();
    if (faults.mtu() > 0 && length > faults.mtu()) {
      return fate;
    }
    long queuedNs = bottleneck == null ? 0 : bottleneck.enqueue(nowNs, length);
    if (queuedNs == DropTailQueue.DROPPED || losses.nextIsLost(random)) {
      return fate;
    }
    long tracedNs = replay == null ? 0 : replay.delayNs(nowNs);
    if (tracedNs == TraceReplay.LOST) {
      return fate;
    }
    long variationNs = jitterNs == 0 ? 0 : random.nextLong(-jitterNs, jitterNs + 1);
    long arrivalNs = inOrder(nowNs + queuedNs + Math.max(0, tracedNs + delayNs + variationNs));
    arrive(arrivalNs, length);
    if (drawChance(faults.duplicate())) {
      arrive(arrivalNs, length);
    }
    return fate;
  }

  private long inOrder(long arrivalNs) {
    if (!hasLastArrival || arrivalNs - lastArrivalNs > 0) {
      hasLastArrival = true;
      lastArrivalNs = arrivalNs;
    }
    return lastArrivalNs;
  }

  private void arrive(long arrivalNs, int length) {
    long heldNs = drawChance(faults.reorder()) ? random.nextLong(reorderByNs + 1) : 0;
    boolean damaged = length > 0 && drawChance(faults.corrupt());
    fate.add(arrivalNs + heldNs, damaged ? random.nextInt(length * Byte.SIZE) : Fate.INTACT);
  }

  private boolean drawChance(double probability) {
    return probability > 0 && random.nextDouble() < probability;
  }

  /** Mixes twice, so that neighbouring seeds and streams give unrelated sequences. */
  private static SplittableRandom random(long seed, long stream) {
    long mixed = new SplittableRandom(seed).nextLong();
    return new SplittableRandom(new SplittableRandom(mixed + stream).nextLong());
  }
}
