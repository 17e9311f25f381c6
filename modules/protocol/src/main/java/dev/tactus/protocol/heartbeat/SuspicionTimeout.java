package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.Time;

/**
 * How long to wait for a silent peer: the question of the paper's section 2.
 *
 * <p>Waiting one more moment costs that moment if the peer has crashed, which it does at the rate
 * β. It spares a false accusation if the silence was about to end. So we wait while silences end at
 * this length more often than β/W, where W is the cost of being wrong, here that of waiting for
 * {@code detectWithin}. Each overrun e of the heartbeat period seen so far counts as a sign of
 * longer ones, with a tail of (e/x)⁴. With A = Σe⁴ per unit of time, the limit is x = (4AW/β)^⅕.
 */
final class SuspicionTimeout {
  private static final int TAIL = 4;

  /** The prior on β: one crash a day. */
  private static final double PRIOR_LIFE_MS = 86_400_000;

  /** The prior on overruns, which is never forgotten: one pause of a process, of this length. */
  private static final double PRIOR_OVERRUN_MS = 250;

  private static final double MEMORY_MS = 3_600_000;

  private final long detectWithinNs;
  private double overruns;
  private double rememberedMs;
  private double watchedMs;
  private int restarts;
  private long uncountedNs;
  private long graceNs;

  SuspicionTimeout(long detectWithinNs) {
    this.detectWithinNs = detectWithinNs;
    graceNs = detectWithinNs;
  }

  /** Notes a silence that ended, and the peer's heartbeat period at the time. */
  void onSilenceEnded(long silenceNs, long periodNs) {
    uncountedNs += silenceNs;
    if (silenceNs > periodNs) {
      overruns += Math.pow(Time.toMs(Math.min(silenceNs, detectWithinNs) - periodNs), TAIL);
    }
    if (silenceNs > periodNs || uncountedNs > Time.SECOND) {
      update();
    }
  }

  void onRestart() {
    restarts++;
  }

  /** The silence after which the peer is suspected. */
  long timeoutNs(long periodNs) {
    return Math.min(detectWithinNs, periodNs + graceNs);
  }

  private void update() {
    double elapsedMs = Time.toMs(uncountedNs);
    uncountedNs = 0;
    watchedMs += elapsedMs;
    rememberedMs += elapsedMs;
    if (rememberedMs > MEMORY_MS) {
      overruns *= MEMORY_MS / rememberedMs;
      rememberedMs = MEMORY_MS;
    }
    double crashRate = (1 + restarts) / (PRIOR_LIFE_MS + watchedMs);
    double overrunRate = (overruns + Math.pow(PRIOR_OVERRUN_MS, TAIL)) / rememberedMs;
    double wrongMs = Time.toMs(detectWithinNs);
    double limitMs = Math.pow(TAIL * overrunRate * wrongMs / crashRate, 1.0 / (TAIL + 1));
    graceNs = Time.fromMs(Math.min(wrongMs, limitMs));
  }
}
