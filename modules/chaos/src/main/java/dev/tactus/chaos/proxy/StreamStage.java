package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.ChunkQueue.Ending;
import java.util.SplittableRandom;

/** One toxic's state for one direction of a TCP connection. It is given the time. */
final class StreamStage {
  /** Only more input, more room or another toxic can make it go on. */
  static final long IDLE = Long.MAX_VALUE;

  private static final Toxic.Effect NOOP = new Toxic.Noop();

  /** A limited rate is sent in parts that take at most this long, and catches up by as much. */
  private static final long BANDWIDTH_STEP_NS = 100_000_000;

  final ChunkQueue input = new ChunkQueue();
  private final SplittableRandom random;
  private final double toxicityDraw;
  private Toxic toxic;
  private Toxic.Effect effect = NOOP;

  /** Whether a latency, a slow close or a reset has fixed {@link #dueNs}. */
  private boolean armed;

  private long dueNs;
  private long passedBytes;
  private boolean droppedLast;

  StreamStage(Toxic toxic, long connection, long nowNs) {
    this.toxic = toxic;
    random = toxic.random(connection);
    toxicityDraw = random.nextDouble();
    change(toxic, nowNs);
  }

  String name() {
    return toxic.name();
  }

  /** What waits is timed anew. */
  void change(Toxic changed, long nowNs) {
    toxic = changed;
    effect = toxicityDraw < changed.toxicity() ? changed.effect() : NOOP;
    input.setElastic(effect instanceof Toxic.Latency);
    armed = false;
    dueNs = nowNs;
  }

  /** Lets go of all that waits. A timeout may have left a gap in the stream, so it closes that. */
  void remove(long nowNs, ChunkQueue next) {
    if (effect instanceof Toxic.Timeout) {
      next.end(Ending.CLOSE);
    }
    while (!input.isEmpty()) {
      next.add(input.take(), nowNs);
    }
    passEnding(next);
  }

  /** Passes on what is due, and returns how long until more is, or {@link #IDLE}. */
  long advance(long nowNs, ChunkQueue next) {
    if (next.ending() != null) {
      input.clear();
      return IDLE;
    }
    if (effect instanceof Toxic.Timeout timeout) {
      return timeOut(timeout, nowNs, next);
    }
    if (effect instanceof Toxic.ResetPeer reset) {
      boolean begun = !input.isEmpty() || input.ending() != null;
      return begun ? endAfter(reset.afterNs(), Ending.RESET, nowNs, next) : IDLE;
    }
    while (!input.isEmpty() && next.hasRoom()) {
      long waitNs = passChunk(nowNs, next);
      if (waitNs > 0) {
        return waitNs;
      }
    }
    Ending ending = input.ending();
    if (effect instanceof Toxic.SlowClose slow && input.isEmpty() && ending != null) {
      return endAfter(slow.delayNs(), ending, nowNs, next);
    }
    passEnding(next);
    return IDLE;
  }

  private void passEnding(ChunkQueue next) {
    Ending ending = input.ending();
    if (ending != null && input.isEmpty()) {
      next.end(ending);
    }
  }

  private long timeOut(Toxic.Timeout timeout, long nowNs, ChunkQueue next) {
    input.clear();
    passEnding(next);
    return timeout.afterNs() == 0 ? IDLE : endAfter(timeout.afterNs(), Ending.CLOSE, nowNs, next);
  }

  private long endAfter(long delayNs, Ending how, long nowNs, ChunkQueue next) {
    if (!armed) {
      armed = true;
      dueNs = nowNs + delayNs;
    }
    if (dueNs - nowNs > 0) {
      return dueNs - nowNs;
    }
    next.end(how);
    return IDLE;
  }

  /** Deals with the first chunk or a part of it and returns 0, or returns how long that waits. */
  private long passChunk(long nowNs, ChunkQueue next) {
    if (effect instanceof Toxic.Latency latency) {
      return delay(latency, nowNs, next);
    } else if (effect instanceof Toxic.Bandwidth bandwidth) {
      return pace(bandwidth, nowNs, next);
    } else if (effect instanceof Toxic.Slicer slicer) {
      return slice(slicer, nowNs, next);
    } else if (effect instanceof Toxic.Limit limit) {
      long bytes = Math.min(input.first().bytes().remaining(), limit.bytes() - passedBytes);
      next.add(input.take(Math.max(0, bytes)), nowNs);
      passedBytes += bytes;
      if (passedBytes >= limit.bytes()) {
        next.end(Ending.CLOSE);
      }
    } else if (effect instanceof Toxic.PacketLoss loss && loss.drops(droppedLast, random)) {
      droppedLast = true;
      input.take();
    } else {
      droppedLast = false;
      next.add(input.take(), nowNs);
    }
    return 0;
  }

  private long delay(Toxic.Latency latency, long nowNs, ChunkQueue next) {
    if (!armed) {
      armed = true;
      dueNs =
          input.first().arrivedNs() + vary(latency.delay().toNanos(), latency.jitter().toNanos());
    }
    if (dueNs - nowNs > 0) {
      return dueNs - nowNs;
    }
    armed = false;
    next.add(input.take(), nowNs);
    return 0;
  }

  /** Here {@link #dueNs} is when the last part had been paid for. */
  private long pace(Toxic.Bandwidth bandwidth, long nowNs, ChunkQueue next) {
    if (bandwidth.bitsPerSecond() == 0) {
      return IDLE;
    }
    double byteNs = 8e9 / (double) bandwidth.bitsPerSecond();
    ChunkQueue.Chunk chunk = input.first();
    long bytes =
        Math.min(chunk.bytes().remaining(), Math.max(1, (long) (BANDWIDTH_STEP_NS / byteNs)));
    long startNs = dueNs + Math.max(0, chunk.arrivedNs() - dueNs);
    long waitNs = startNs + (long) Math.ceil((double) bytes * byteNs) - nowNs;
    if (waitNs > 0) {
      return waitNs;
    }
    dueNs = nowNs + Math.max(waitNs, -BANDWIDTH_STEP_NS);
    next.add(input.take(bytes), nowNs);
    return 0;
  }

  private long slice(Toxic.Slicer slicer, long nowNs, ChunkQueue next) {
    if (dueNs - nowNs > 0) {
      return dueNs - nowNs;
    }
    dueNs = nowNs + slicer.pauseNs();
    next.add(input.take(Math.max(1, vary(slicer.averageBytes(), slicer.variationBytes()))), nowNs);
    return 0;
  }

  private long vary(long mean, long variation) {
    return mean + random.nextLong(-variation, variation + 1);
  }
}
