package dev.tactus.protocol.fec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.protocol.rig.TestSeeds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.BeforeTry;

class DecoderTest {
  private Decoder decoder;

  @BeforeTry
  void startAfresh() {
    decoder = new Decoder();
  }

  @Property(seed = TestSeeds.FIXED, tries = 200)
  void anyKRepairsStandInForAnyKSourcesInAnyOrder(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 64) int count,
      @ForAll @IntRange(min = 1, max = Decoder.MAX_EQUATIONS) int lost) {
    Random random = new Random(seed);
    List<SourceSymbol> window = sources(random, count, 300);
    List<Object> arriving = new ArrayList<>(window);
    Collections.shuffle(arriving, random);
    int firstKey = random.nextInt(RepairSymbol.KEYS);
    for (int i = 0; i < Math.min(lost, count); i++) {
      arriving.set(i, overTheWire(firstKey + i, window));
    }
    Collections.shuffle(arriving, random);

    List<SourceSymbol> had = new ArrayList<>();
    for (Object symbol : arriving) {
      if (symbol instanceof SourceSymbol source) {
        had.add(source);
        had.addAll(decoder.add(source));
      } else {
        had.addAll(decoder.add((RepairSymbol) symbol));
      }
    }

    assertThat(had.stream().map(SourceSymbol::id)).containsExactlyInAnyOrderElementsOf(ids(window));
    assertGenuine(had, window);
  }

  @Property(seed = TestSeeds.FIXED, tries = 20)
  void aSlidingWindowMendsLossesThatNoBlockWould(@ForAll long seed) {
    List<SourceSymbol> stream = sources(new Random(seed), 1000, 100);
    List<SourceSymbol> recovered = new ArrayList<>();
    for (int i = 0; i < stream.size(); i++) {
      // Two in a row are lost, and one repair follows each four.
      if (i % 20 >= 2) {
        decoder.add(stream.get(i));
      }
      if (i % 4 == 3) {
        recovered.addAll(
            decoder.add(overTheWire(i / 4, stream.subList(Math.max(0, i - 11), i + 1))));
      }
    }

    assertThat(recovered).hasSize(100);
    assertGenuine(recovered, stream);
  }

  @Property(seed = TestSeeds.FIXED, tries = 500)
  void aDamagedRepairNeverYieldsAWrongSymbol(@ForAll long seed) {
    Random random = new Random(seed);
    List<SourceSymbol> window = sources(random, 2 + random.nextInt(8), 40);
    window.stream().filter(source -> random.nextInt(3) > 0).forEach(decoder::add);
    for (int key = 0; key < 6; key++) {
      byte[] bytes = RepairSymbol.encode(key, window).bytes();
      List<SourceSymbol> claimed = window;
      int claimedKey = key;
      switch (random.nextInt(5)) {
        case 0 -> bytes[random.nextInt(bytes.length)] ^= (byte) (1 + random.nextInt(255));
        case 1 -> bytes = Arrays.copyOf(bytes, random.nextInt(bytes.length));
        case 2 -> claimed = window.subList(1, window.size());
        case 3 -> claimedKey += 1 + random.nextInt(100);
        default -> {}
      }

      assertGenuine(decoder.add(RepairSymbol.of(claimedKey, idArray(claimed), bytes)), window);
    }
  }

  @Property(seed = TestSeeds.FIXED, tries = 10)
  void itsMemoryIsBoundedWhateverItIsGiven(@ForAll long seed) {
    Random random = new Random(seed);
    int longest = List.of(20, 4000, SourceSymbol.MAX_BYTES).get(random.nextInt(3));
    for (long newest = 200; newest < 500; newest += random.nextInt(3)) {
      byte[] bytes = new byte[random.nextInt(8) == 0 ? longest : random.nextInt(20)];
      random.nextBytes(bytes);
      long first = newest - random.nextInt(RepairSymbol.SPAN);
      if (random.nextInt(4) == 0) {
        decoder.add(SourceSymbol.of(first, bytes, 0, bytes.length));
      } else {
        long[] ids = LongStream.rangeClosed(first, newest).toArray();
        decoder.add(RepairSymbol.of(random.nextInt(), ids, bytes));
      }
      assertThat(decoder.heldBytes()).isLessThanOrEqualTo(Decoder.MAX_BYTES);
    }

    decoder.forgetBelow(1000);
    assertThat(decoder.heldBytes()).isZero();
  }

  @Example
  void aRepairOfForgottenSymbolsIsIgnored() {
    List<SourceSymbol> window = sources(new Random(1), 3, 10);
    decoder.add(window.get(0));
    decoder.add(window.get(1));
    decoder.forgetBelow(window.get(1).id());

    assertThat(decoder.add(overTheWire(0, window))).isEmpty();
    assertThat(decoder.add(overTheWire(1, window.subList(1, 3)))).hasSize(1);
  }

  @Example
  void aWindowThatIsTooWideIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RepairSymbol.of(0, new long[] {5, 5 + RepairSymbol.SPAN}, new byte[9]))
        .withMessageContaining("[5, 133]");
  }

  /** Their ids leave gaps, and their lengths differ. */
  private static List<SourceSymbol> sources(Random random, int count, int longest) {
    List<SourceSymbol> sources = new ArrayList<>();
    for (long id = random.nextLong(1L << 50); sources.size() < count; id += 1 + random.nextInt(2)) {
      byte[] bytes = new byte[random.nextInt(longest)];
      random.nextBytes(bytes);
      sources.add(SourceSymbol.of(id, bytes, 0, bytes.length));
    }
    return sources;
  }

  private static RepairSymbol overTheWire(int key, List<SourceSymbol> window) {
    return RepairSymbol.of(key, idArray(window), RepairSymbol.encode(key, window).bytes());
  }

  private static void assertGenuine(List<SourceSymbol> symbols, List<SourceSymbol> sent) {
    List<Long> ids = ids(sent);
    for (SourceSymbol symbol : symbols) {
      assertThat(symbol.bytes()).isEqualTo(sent.get(ids.indexOf(symbol.id())).bytes());
    }
  }

  private static List<Long> ids(List<SourceSymbol> symbols) {
    return symbols.stream().map(SourceSymbol::id).toList();
  }

  private static long[] idArray(List<SourceSymbol> symbols) {
    return symbols.stream().mapToLong(SourceSymbol::id).toArray();
  }
}
