package dev.tactus.protocol.fec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class Gf256Test {
  @Test
  void everyProductIsThatOfPolynomials() {
    long[] elements = new long[256 / Long.BYTES];
    IntStream.range(0, 256).forEach(element -> Gf256.addAt(elements, element, element));
    for (int each = 0; each < 256; each++) {
      int factor = each;
      long[] products = Gf256.combine(new long[][] {elements}, new int[] {factor}, 1);

      assertThat(IntStream.range(0, 256).map(element -> Gf256.get(products, element)).toArray())
          .isEqualTo(IntStream.range(0, 256).map(element -> product(element, factor)).toArray());
    }
  }

  @Test
  void everyElementButZeroHasAnInverse() {
    assertThat(IntStream.range(1, 256).map(element -> product(element, Gf256.inverse(element))))
        .containsOnly(1);
  }

  private static int product(int one, int other) {
    int product = 0;
    for (int bit = 0; bit < 8; bit++) {
      product ^= (other >> bit & 1) * (one << bit);
    }
    for (int bit = 14; bit >= 8; bit--) {
      product ^= (product >> bit & 1) * (0x11d << (bit - 8));
    }
    return product;
  }
}
