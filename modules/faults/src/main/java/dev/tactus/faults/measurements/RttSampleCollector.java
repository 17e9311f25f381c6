package dev.tactus.faults.measurements;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Collects a bounded number of samples, whose times may have any origin and order. */
final class RttSampleCollector {
  static final int LIMIT = 2_000_000;
  static final long SECOND_NS = 1_000_000_000L;

  private final List<RttSample> probes = new ArrayList<>();

  void add(long timeNs, long roundTripNs) {
    if (probes.size() == LIMIT) {
      throw tooMany();
    }
    probes.add(new RttSample(timeNs, roundTripNs));
  }

  static IllegalArgumentException tooMany() {
    return new IllegalArgumentException("holds more than the limit of 2,000,000 probes");
  }

  int size() {
    return probes.size();
  }

  List<RttSample> sorted() {
    if (probes.isEmpty()) {
      throw new IllegalArgumentException("holds no probes");
    }
    probes.sort(Comparator.comparingLong(RttSample::timeNs));
    long startNs = probes.get(0).timeNs();
    return probes.stream().map(p -> new RttSample(p.timeNs() - startNs, p.roundTripNs())).toList();
  }
}
