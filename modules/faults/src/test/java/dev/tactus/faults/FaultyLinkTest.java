package dev.tactus.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SavedProbes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultyLinkTest {
  private static final long SEED = 11;
  private static final long MS = 1_000_000;

  @BeforeAll
  static void printSeed() {
    System.out.println("FaultyLinkTest seed " + SEED);
  }

  private static FaultyLink link(String faults) {
    return new FaultyLink(Faults.parse(faults).withSeed(SEED));
  }

  private static List<Long> arrivals(FaultyLink link, int count, long gapNs) {
    List<Long> arrivals = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Fate fate = link.send(i * gapNs, 1000);
      for (int copy = 0; copy < fate.copies(); copy++) {
        arrivals.add(fate.arrivalNs(copy));
      }
    }
    return arrivals;
  }

  @ParameterizedTest
  @CsvSource({"0.05,1,1.0526", "0.05,4,4", "0.3,10,10", "0.8,2,5"})
  void burstsKeepTheLossRate(double loss, double burst, double meanRun) {
    FaultyLink link = link("loss=" + loss + ",burst=" + burst);
    int sent = 1_000_000;
    int lost = 0;
    int runs = 0;
    boolean lastLost = false;
    for (int i = 0; i < sent; i++) {
      boolean isLost = link.send(i, 10).copies() == 0;
      lost += isLost ? 1 : 0;
      runs += isLost && !lastLost ? 1 : 0;
      lastLost = isLost;
    }
    assertThat((double) lost / sent).isCloseTo(loss, withinPercentage(3));
    assertThat((double) lost / runs).isCloseTo(meanRun, withinPercentage(3));
  }

  @Test
  void totalLossLosesAllEvenInBursts() {
    assertThat(arrivals(link("loss=100%,burst=3"), 1000, 1)).isEmpty();
  }

  @Test
  void jitterVariesTheDelayButKeepsTheOrder() {
    assertThat(arrivals(link("delay=10ms,jitter=5ms"), 10_000, MS / 10)).isSorted();
    List<Long> sparse = arrivals(link("delay=10ms,jitter=5ms"), 10_000, 100 * MS);
    var delays = sparse.stream().mapToLong(at -> at % (100 * MS)).summaryStatistics();
    assertThat(delays.getMin()).isBetween(5 * MS, 6 * MS);
    assertThat(delays.getMax()).isBetween(14 * MS, 15 * MS);
    assertThat(delays.getAverage()).isCloseTo(10.0 * MS, withinPercentage(2));
  }

  @Test
  void reorderHoldsBackItsShareByAtMostItsTime() {
    List<Long> held =
        arrivals(link("reorder=10%,reorder-by=3ms"), 20_000, 10 * MS).stream()
            .map(at -> at % (10 * MS))
            .filter(delay -> delay > 0)
            .toList();
    assertThat(held).hasSizeBetween(1850, 2150).allMatch(delay -> delay <= 3 * MS);
    List<Long> shuffled = arrivals(link("reorder=10ms"), 100, MS);
    assertThat(shuffled).isNotEqualTo(shuffled.stream().sorted().toList());
  }

  @Test
  void duplicatesItsShare() {
    assertThat(arrivals(link("duplicate=20%"), 50_000, 1)).hasSizeBetween(59_500, 60_500);
  }

  @Test
  void corruptionFlipsOneBitOfCopy() {
    byte[] zeros = new byte[20];
    FaultyLink link = link("corrupt=100%");
    BitSet seen = new BitSet();
    for (int i = 0; i < 3000; i++) {
      BitSet flipped = BitSet.valueOf(link.send(i, zeros.length).bytes(0, zeros));
      assertThat(flipped.cardinality()).isEqualTo(1);
      seen.or(flipped);
    }
    assertThat(seen.cardinality()).isEqualTo(160);
    assertThat(zeros).containsOnly(0);
    assertThat(link.send(0, 0).isCorrupted(0)).isFalse();
  }

  @Test
  void bottleneckPassesItsRateAndBoundsItsQueue() {
    List<Long> arrivals = arrivals(link("rate=8mbit,queue=20ms"), 10_000, MS / 2);
    assertThat(arrivals.size()).isCloseTo(5020, within(2));
    assertThat(arrivals.get(arrivals.size() - 1)).isCloseTo(5020 * MS, within(2 * MS));
  }

  @Test
  void mtuDropsOnlyLargerDatagrams() {
    assertThat(link("mtu=1200").send(0, 1200).copies()).isEqualTo(1);
    assertThat(link("mtu=1200").send(0, 1201).copies()).isZero();
  }

  @Test
  void seedAndStreamDecideEverything() {
    Faults faults = Faults.parse("loss=30%,delay=5ms,jitter=5ms").withSeed(SEED);
    List<Long> first = arrivals(new FaultyLink(faults, 1), 200, MS);
    assertThat(arrivals(new FaultyLink(faults, 1), 200, MS)).isEqualTo(first);
    assertThat(arrivals(new FaultyLink(faults, 2), 200, MS)).isNotEqualTo(first);
    assertThat(arrivals(new FaultyLink(faults.withSeed(1), 1), 200, MS)).isNotEqualTo(first);
  }

  @Test
  void shorterDelayTakesEffectAtOnceEvenAcrossTheClocksEdge() {
    FaultyLink link = link("delay=1h");
    long nowNs = Long.MAX_VALUE - MS;
    link.send(nowNs, 1);
    link.change(Faults.parse("delay=2ms"));
    assertThat(link.send(nowNs, 1).arrivalNs(0) - nowNs).isEqualTo(2 * MS);
    assertThat(link.send(nowNs + 2 * MS, 1).arrivalNs(0) - nowNs).isEqualTo(4 * MS);
  }

  @Test
  void traceGivesHalfOfEachRoundTripAndLoops() {
    Trace trace =
        new Trace(
            "three",
            new SavedProbes(
                List.of(
                    new RttSample(0, 20 * MS),
                    new RttSample(100 * MS, RttSample.LOST),
                    new RttSample(200 * MS, 60 * MS)),
                SavedProbes.Totals.NONE,
                ""));
    assertThat(arrivals(new FaultyLink(Faults.NONE.withTrace(trace)), 7, 50 * MS))
        .containsExactly(10 * MS, 60 * MS, 230 * MS, 280 * MS, 310 * MS);
  }
}
