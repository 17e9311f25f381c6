package dev.tactus.cli.text;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads sizes, such as 65536, 500kB or 16MiB. */
public final class ByteSizes {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,15}(?:\\.\\d{1,9})?) ?(?:([kmgt])(i?))?b?");
  private static final BigDecimal LARGEST = BigDecimal.valueOf(1L << 60);

  private ByteSizes() {}

  public static long parse(String name, String text) {
    Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
      BigDecimal unit = BigDecimal.valueOf("i".equals(size.group(3)) ? 1024 : 1000).pow(power);
      BigDecimal bytes = new BigDecimal(size.group(1)).multiply(unit);
      if (bytes.compareTo(LARGEST) <= 0 && (power > 0 || bytes.scale() == 0)) {
        return bytes.longValue();
      }
    }
    throw new IllegalArgumentException(
        name + " must be a size such as 65536, 500kB or 16MiB, but is '" + text + "'");
  }
}
