package dev.tactus.internal.ledger;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Names the protocol's constants as the ledger does: {@code FIRST_SEND} is {@code firstSend}. */
final class LedgerKeys {
  private LedgerKeys() {}

  static String of(Enum<?> constant) {
    StringBuilder key = new StringBuilder(constant.name().toLowerCase(Locale.ROOT));
    for (int gap = key.indexOf("_"); gap >= 0; gap = key.indexOf("_")) {
      key.deleteCharAt(gap).setCharAt(gap, Character.toUpperCase(key.charAt(gap)));
    }
    return key.toString();
  }

  static <E extends Enum<E>> Map<String, Long> counts(E[] constants, ToLongFunction<E> count) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (E constant : constants) {
      counts.put(of(constant), count.applyAsLong(constant));
    }
    return Collections.unmodifiableMap(counts);
  }
}
