package dev.tactus.bench.suites;

import dev.tactus.model.Prices;
import java.util.Locale;

/** The three prices that have names. */
enum PricePreset {
  REALTIME,
  BALANCED,
  METERED;

  Prices prices() {
    return switch (this) {
      case REALTIME -> Prices.REALTIME;
      case BALANCED -> Prices.BALANCED;
      case METERED -> Prices.METERED;
    };
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the name of this preset's case under some condition, such as {@code metered/5}. */
  String caseName(Object condition) {
    return label() + "/" + condition;
  }
}
