package dev.tactus.chaos.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.IntToDoubleFunction;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** The latency, heartbeat period and cost of one link, or of all together, in each time bucket. */
final class LinkTimeSeries {
  private final @Nullable PackedHistogram[] latencyUs;
  private final double[] deltaMs;
  private final int[] deltas;
  private final double[] cost;
  private final long[] confirmed;

  LinkTimeSeries(int buckets) {
    latencyUs = new PackedHistogram[buckets];
    deltaMs = new double[buckets];
    deltas = new int[buckets];
    cost = new double[buckets];
    confirmed = new long[buckets];
  }

  void addLatency(int bucket, long microseconds) {
    PackedHistogram histogram = latencyUs[bucket];
    if (histogram == null) {
      histogram = new PackedHistogram(2);
      latencyUs[bucket] = histogram;
    }
    histogram.recordValue(microseconds);
  }

  void addLedger(int bucket, double requestedMs, double addedCost, long addedConfirmed) {
    deltaMs[bucket] += requestedMs;
    deltas[bucket]++;
    cost[bucket] += addedCost;
    confirmed[bucket] += addedConfirmed;
  }

  ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    fill(json.putArray("p50"), bucket -> latencyMs(bucket, 50));
    fill(json.putArray("p99"), bucket -> latencyMs(bucket, 99));
    fill(json.putArray("delta"), bucket -> deltaMs[bucket] / deltas[bucket]);
    fill(json.putArray("cost"), bucket -> cost[bucket] / (double) confirmed[bucket]);
    return json;
  }

  private double latencyMs(int bucket, double percentile) {
    PackedHistogram histogram = latencyUs[bucket];
    return histogram == null
        ? Double.NaN
        : (double) histogram.getValueAtPercentile(percentile) / 1e3;
  }

  /** A bucket without a value is a gap, and so is 0, which a log scale cannot show. */
  private void fill(ArrayNode values, IntToDoubleFunction value) {
    for (int bucket = 0; bucket < cost.length; bucket++) {
      double rounded = Math.rint(value.applyAsDouble(bucket) * 100) / 100;
      if (Double.isFinite(rounded) && rounded > 0) {
        values.add(rounded);
      } else {
        values.addNull();
      }
    }
  }
}
