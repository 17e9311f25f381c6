package dev.tactus.faults.measurements.table;

import dev.tactus.faults.internal.Units;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a column's numbers. The whole column decides whether a comma is a decimal comma. */
final class NumberColumnParser {
  private static final Pattern NUMBER =
      Pattern.compile("([-+]?[.,]?\\d[\\d.,' ]{0,40}?(?:[eE][-+]?\\d{1,2})?) ?(\\p{L}*)");
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile(",(?:\\d{1,2}|\\d{4,})(?![\\d,.])|^0?,|\\d{4},|[. ']\\d{3},");
  private static final Pattern STRAY_POINT = Pattern.compile("\\.(?!\\d{3}(?!\\d))|^0?\\.");
  private static final Pattern DOTTED = Pattern.compile("\\d+\\.\\d+\\.\\d+(\\.\\d+)?");
  private static final Pattern ONE_COMMA = Pattern.compile("\\d+,\\d+");
  private static final BigDecimal MAX_NS = BigDecimal.valueOf(Long.MAX_VALUE / 2);

  private final TableColumn column;
  private final boolean decimalComma;
  private final boolean decimalPoint;

  NumberColumnParser(TableColumn column) {
    this.column = column;
    decimalComma = column.cells().stream().anyMatch(cell -> DECIMAL_COMMA.matcher(cell).find());
    decimalPoint = column.cells().stream().anyMatch(cell -> cell.contains("."));
  }

  static boolean isNumber(String cell) {
    Matcher number = NUMBER.matcher(cell);
    return number.matches()
        && (number.group(2).isEmpty() || Units.unitNs(number.group(2)) != 0)
        && !DOTTED.matcher(cell).matches();
  }

  /** Returns the unit in the cell or else in the heading, or 0 if neither has one. */
  long unitNs(int row) {
    Matcher number = NUMBER.matcher(column.cell(row));
    long own = number.matches() ? Units.unitNs(number.group(2)) : 0;
    return own != 0 ? own : column.heading().unitNs();
  }

  /** Returns a time, in the given unit if the file states none. */
  long ns(int row, long defaultUnitNs) {
    long unitNs = unitNs(row) == 0 ? defaultUnitNs : unitNs(row);
    BigDecimal ns = value(row).multiply(BigDecimal.valueOf(unitNs));
    if (ns.abs().compareTo(MAX_NS) > 0) {
      throw column.error(row, "is too large; check the unit in the column's name");
    }
    return ns.setScale(0, RoundingMode.HALF_UP).longValueExact();
  }

  BigDecimal value(int row) {
    Matcher number = NUMBER.matcher(column.cell(row));
    if (!number.matches() || !isNumber(column.cell(row))) {
      throw column.error(row, "is not a number");
    }
    String digits = number.group(1).replace(" ", "").replace("'", "");
    if (decimalComma && STRAY_POINT.matcher(digits).find()) {
      throw column.error(row, "has a decimal point, but other rows have a decimal comma");
    }
    if (!decimalComma && !decimalPoint && ONE_COMMA.matcher(digits).matches()) {
      throw column.error(row, "may have a decimal comma or a thousands comma; write it without");
    }
    try {
      return new BigDecimal(
          decimalComma ? digits.replace(".", "").replace(',', '.') : digits.replace(",", ""));
    } catch (NumberFormatException malformed) {
      throw column.error(row, "is not a number");
    }
  }
}
