package dev.tactus.chaos.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.IntToDoubleFunction;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** What one link, or all together, did in each slot of time. */
final class Series {
  private final @Nullable PackedHistogram[] latencyUs;
  private final double[] deltaMs;
  private final int[] deltas;
  private final double[] cost;
  private final long[] confirmed;

  Series(int slots) {
    latencyUs = new PackedHistogram[slots];
    deltaMs = new double[slots];
    deltas = new int[slots];
    cost = new double[slots];
    confirmed = new long[slots];
  }

  void latency(int slot, long microseconds) {
    PackedHistogram histogram = latencyUs[slot];
    if (histogram == null) {
      histogram = new PackedHistogram(2);
      latencyUs[slot] = histogram;
    }
    histogram.recordValue(microseconds);
  }

  void ledger(int slot, double requestedMs, double addedCost, long addedConfirmed) {
    deltaMs[slot] += requestedMs;
    deltas[slot]++;
    cost[slot] += addedCost;
    confirmed[slot] += addedConfirmed;
  }

  ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    fill(json.putArray("p50"), slot -> latencyMs(slot, 50));
    fill(json.putArray("p99"), slot -> latencyMs(slot, 99));
    fill(json.putArray("delta"), slot -> deltaMs[slot] / deltas[slot]);
    fill(json.putArray("cost"), slot -> cost[slot] / (double) confirmed[slot]);
    return json;
  }

  private double latencyMs(int slot, double percentile) {
    PackedHistogram histogram = latencyUs[slot];
    return histogram == null
        ? Double.NaN
        : (double) histogram.getValueAtPercentile(percentile) / 1e3;
  }

  /** A slot without a value is a gap, and so is 0, which a log scale cannot show. */
  private void fill(ArrayNode values, IntToDoubleFunction value) {
    for (int slot = 0; slot < cost.length; slot++) {
      double rounded = Math.rint(value.applyAsDouble(slot) * 100) / 100;
      if (Double.isFinite(rounded) && rounded > 0) {
        values.add(rounded);
      } else {
        values.addNull();
      }
    }
  }
}
