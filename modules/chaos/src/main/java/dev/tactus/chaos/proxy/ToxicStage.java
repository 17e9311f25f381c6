package dev.tactus.chaos.proxy;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;

/** One toxic's state for one client's datagrams. */
final class ToxicStage {
  private final FaultyLink link;
  private final SplittableRandom random;
  private final double toxicityDraw;
  private Toxic toxic;
  private long sinceNs;
  private long passedBytes;
  private boolean droppedLast;

  /** Takes what a stage lets through. */
  interface Next {
    void process(long atNs, ByteBuffer datagram);
  }

  /**
   * Starts a toxic for a client.
   *
   * @param originNs when the toxic was set, which is when a trace starts for every client
   */
  ToxicStage(Toxic toxic, long client, long originNs) {
    this.toxic = toxic;
    link = new FaultyLink(Faults.NONE, toxic.stream(client));
    random = toxic.random(client);
    toxicityDraw = random.nextDouble();
    change(toxic, originNs);
  }

  void change(Toxic changed, long originNs) {
    toxic = changed;
    sinceNs = System.nanoTime();
    if (changed.effect() instanceof Toxic.LinkEffect linkEffect) {
      boolean newTrace = !linkEffect.faults().trace().equals(link.faults().trace());
      link.change(linkEffect.faults().withSeed(changed.seed()));
      if (newTrace) {
        link.send(originNs, 0);
      }
    }
  }

  Toxic toxic() {
    return toxic;
  }

  boolean timedOut(long nowNs) {
    return toxicityDraw < toxic.toxicity()
        && toxic.effect() instanceof Toxic.Timeout timeout
        && timeout.afterNs() > 0
        && nowNs - sinceNs >= timeout.afterNs();
  }

  /** Returns false if the datagram is dropped. */
  boolean process(long atNs, ByteBuffer datagram, Next next) {
    boolean applies = toxicityDraw < toxic.toxicity();
    if (applies && toxic.effect() instanceof Toxic.LinkEffect) {
      return applyFaults(atNs, datagram, next);
    }
    boolean passes = !applies || passes(datagram.remaining());
    if (passes) {
      next.process(atNs, datagram);
    }
    return passes;
  }

  private boolean passes(int length) {
    if (toxic.effect() instanceof Toxic.Limit limit) {
      boolean fits = passedBytes < limit.bytes() && length <= limit.bytes() - passedBytes;
      passedBytes = fits ? passedBytes + length : Math.max(passedBytes, limit.bytes());
      return fits;
    }
    if (toxic.effect() instanceof Toxic.PacketLoss loss) {
      droppedLast = loss.drops(droppedLast, random);
      return !droppedLast;
    }
    if (toxic.effect() instanceof Toxic.Mtu mtu) {
      return length <= mtu.bytes();
    }
    return !(toxic.effect() instanceof Toxic.Timeout);
  }

  private boolean applyFaults(long atNs, ByteBuffer datagram, Next next) {
    Fate fate = link.send(atNs, datagram.remaining());
    for (int copy = 0; copy < fate.copies(); copy++) {
      ByteBuffer arriving =
          fate.isCorrupted(copy) ? DelayLine.copy(datagram) : datagram.duplicate();
      fate.corrupt(copy, arriving);
      next.process(fate.arrivalNs(copy), arriving);
    }
    return fate.copies() > 0;
  }
}
