package dev.tactus.internal;

import dev.tactus.Budget;
import dev.tactus.internal.input.ByteSizes;
import dev.tactus.internal.input.Preconditions;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.DetectionTime;
import dev.tactus.protocol.api.Time;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The detection time and the budget, made to agree: a budget raises the default detection time, and
 * must pay for the heartbeats of a stated one.
 *
 * @param heartbeatNs the longest period that the peers will be asked for
 */
record Liveness(long detectWithinNs, long heartbeatNs, @Nullable BudgetTerms budget) {
  private static final long DEFAULT_DETECT_WITHIN_NS = 5 * Time.SECOND;

  /** Linux forgets an idle UDP flow after this long, and so do many NATs. */
  private static final long NAT_MEMORY_NS = 30 * Time.SECOND;

  /** Throws if the settings contradict each other. */
  static Liveness of(NodeConfig config) {
    Duration stated = config.detectWithin;
    long pinnedNs = config.heartbeat.isZero() ? Time.NEVER : NanoClock.toNs(config.heartbeat);
    long detectNs = stated == null ? DEFAULT_DETECT_WITHIN_NS : NanoClock.toNs(stated);
    BudgetTerms terms = null;
    if (config.budget != null) {
      terms = affording(config, config.budget, pinnedNs);
      long neededNs = pinnedNs != Time.NEVER ? pinnedNs : terms.minHeartbeatNs(config.peers.size());
      detectNs = stated != null ? detectNs : Math.max(detectNs, DetectionTime.allowing(neededNs));
    }
    if (pinnedNs != Time.NEVER && pinnedNs >= detectNs) {
      throw new IllegalArgumentException(
          "the heartbeat period of %s must be shorter than the detection time of %s"
              .formatted(
                  Preconditions.format(config.heartbeat),
                  Preconditions.format(Duration.ofNanos(detectNs))));
    }
    return new Liveness(detectNs, Math.min(pinnedNs, DetectionTime.maxPeriodNs(detectNs)), terms);
  }

  /** Returns a warning, if heartbeats may be too rare to keep a NAT open. */
  Optional<String> natWarning() {
    return heartbeatNs < NAT_MEMORY_NS
        ? Optional.empty()
        : Optional.of(
            ("Heartbeats may be %s apart, and many NATs forget an idle flow after 30 s. A node"
                    + " behind one then cannot be reached until it next sends. A detection time of"
                    + " 60 s or less avoids that%s")
                .formatted(
                    seconds(heartbeatNs), budget == null ? "" : ", if the budget allows it"));
  }

  /** Returns terms that pay for the heartbeats that the user has asked for. */
  private static BudgetTerms affording(NodeConfig config, Budget budget, long pinnedNs) {
    Duration stated = config.detectWithin;
    long ofStatedNs =
        stated == null ? Time.NEVER : DetectionTime.maxPeriodNs(NanoClock.toNs(stated));
    long wantedNs = Math.min(pinnedNs, ofStatedNs);
    int peers = config.peers.size();
    BudgetTerms terms =
        BudgetTerms.of(budget.bytes(), budget.period().toNanos()).withHeartbeat(wantedNs, peers);
    long leastNs = terms.minHeartbeatNs(peers);
    if (leastNs <= wantedNs) {
      return terms;
    }
    boolean ofDetection = stated != null && ofStatedNs < pinnedNs;
    throw new IllegalArgumentException(
        "the %s of %s takes %s for heartbeats, and the budget is %s; it allows %s or longer"
            .formatted(
                ofDetection ? "detection time" : "heartbeat period",
                Preconditions.format(stated != null && ofDetection ? stated : config.heartbeat),
                ByteSizes.format(roundUp(terms.heartbeatBytes(wantedNs, peers))),
                budget,
                seconds(ofDetection ? DetectionTime.allowing(leastNs) : leastNs)));
  }

  private static String seconds(long ns) {
    return Preconditions.format(Duration.ofNanos(roundUp(ns)));
  }

  /** To three digits. */
  private static long roundUp(long value) {
    return BigDecimal.valueOf(value).round(new MathContext(3, RoundingMode.UP)).longValue();
  }
}
