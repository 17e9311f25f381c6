package dev.tactus.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.rig.TestSeeds;
import java.util.BitSet;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;
import net.jqwik.api.constraints.IntRange;

/** A range set against a bit set. */
class RangeSetTest {
  private static final int SPAN = 300;

  record Change(boolean adds, int from, int length) {}

  private record Both(RangeSet ranges, BitSet bits) {}

  @Provide
  Arbitrary<List<Change>> changes() {
    Arbitrary<Integer> lengths =
        Arbitraries.frequencyOf(
            Tuple.of(30, Arbitraries.integers().between(0, 3)),
            Tuple.of(1, Arbitraries.integers().between(0, SPAN)));
    Arbitrary<Integer> starts =
        Arbitraries.integers().between(0, SPAN).withDistribution(RandomDistribution.uniform());
    return Combinators.combine(Arbitraries.of(true, true, false), starts, lengths)
        .as(Change::new)
        .list()
        .ofMaxSize(200)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(seed = TestSeeds.FIXED)
  void itsRangesAreTheLongestRunsOfMembers(@ForAll("changes") List<Change> changes) {
    Both both = apply(changes);
    int end = 0;
    for (int range = 0; range < both.ranges.rangeCount(); range++) {
      int start = both.bits.nextSetBit(end);
      assertThat(both.ranges.start(range)).isEqualTo(start);
      end = both.bits.nextClearBit(start);
      assertThat(both.ranges.end(range)).isEqualTo(end);
    }
    assertThat(both.bits.length()).isEqualTo(end);
  }

  @Property(seed = TestSeeds.FIXED)
  void searchesAgree(
      @ForAll("changes") List<Change> changes,
      @ForAll @IntRange(max = SPAN) int from,
      @ForAll @IntRange(min = 1, max = 6) int length) {
    Both both = apply(changes);
    int present = both.bits.nextSetBit(from);
    int members = both.bits.get(from, from + length).cardinality();
    assertThat(both.ranges.contains(from)).isEqualTo(both.bits.get(from));
    assertThat(both.ranges.nextPresent(from)).isEqualTo(present < 0 ? Long.MAX_VALUE : present);
    assertThat(both.ranges.nextAbsent(from)).isEqualTo(both.bits.nextClearBit(from));
    assertThat(both.ranges.previousAbsent(from)).isEqualTo(both.bits.previousClearBit(from));
    assertThat(both.ranges.covers(from, from + length)).isEqualTo(members == length);
    assertThat(both.ranges.intersects(from, from + length)).isEqualTo(members > 0);
  }

  @Property(seed = TestSeeds.FIXED)
  void aVisitorMayChangeTheSet(
      @ForAll("changes") List<Change> changes, @ForAll @IntRange(max = SPAN) int from) {
    Both both = apply(changes);
    RangeSet ranges = both.ranges;
    BitSet visited = new BitSet();
    ranges.forEachAbsent(
        from,
        SPAN,
        (start, end) -> {
          ranges.add(start, end);
          visited.set((int) start, (int) end);
        });
    both.bits.flip(from, SPAN);
    assertThat(visited.get(from, SPAN)).isEqualTo(both.bits.get(from, SPAN));
    ranges.forEachPresent(from, SPAN, ranges::remove);
    ranges.removeBelow(from);
    assertThat(ranges.nextPresent(0)).isGreaterThanOrEqualTo(SPAN);
  }

  private static Both apply(List<Change> changes) {
    Both both = new Both(new RangeSet(), new BitSet());
    for (Change change : changes) {
      int to = change.from + change.length;
      both.bits.set(change.from, to, change.adds);
      if (change.adds) {
        both.ranges.add(change.from, to);
      } else {
        both.ranges.remove(change.from, to);
      }
    }
    return both;
  }
}
