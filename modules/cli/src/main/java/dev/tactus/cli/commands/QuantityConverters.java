package dev.tactus.cli.commands;

import dev.tactus.cli.text.NumberText;
import dev.tactus.faults.internal.Units;
import dev.tactus.model.Conditions;
import dev.tactus.model.Invocation;
import dev.tactus.model.WaitOrLeave;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * Picocli converters for the model's numbers and their units. Picocli puts the flag's name before
 * each error.
 */
final class QuantityConverters {
  private static final Pattern NUMBER_AND_UNIT =
      Pattern.compile("([-+]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:e[-+]?\\d{1,3})?)\\s*(.*)");
  private static final Pattern PER_TIME = Pattern.compile("/\\s*([1-9]\\d*)?\\s*(\\p{L}+)");

  private QuantityConverters() {}

  /** A time in rounds, which are milliseconds. */
  static final class Time implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a time of 0 or more, such as 10, 10ms or 1.5s";
      Quantity quantity = Quantity.of(text, expected);
      BigDecimal unit =
          quantity.unit().isEmpty() ? BigDecimal.ONE : rounds(quantity.unit(), text, expected);
      return finite(quantity.number().multiply(unit), text, expected);
    }
  }

  /** A one-way delay. */
  static final class Delay implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double rounds = new Time().convert(text);
      if (rounds > Conditions.MAX_DELAY) {
        throw invalid(text, "within the limit of " + NumberText.of(Conditions.MAX_DELAY) + " ms");
      }
      return rounds;
    }
  }

  /** A whole number of rounds, from 1. */
  static final class Period implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      double rounds = new Time().convert(text);
      if (rounds < 1 || rounds > Invocation.MAX_PERIOD || rounds % 1 != 0) {
        throw invalid(text, "a whole number of rounds (ms) from 1 to " + Invocation.MAX_PERIOD);
      }
      return (long) rounds;
    }
  }

  /** A probability, bare or in percent. */
  static final class Probability implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return probability(text, "a probability from 0 to 1, such as 0.05 or 5%");
    }
  }

  /** A chance for each round, which may also be written as a rate. */
  static final class CrashRate implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a probability from 0 to 1 for each round, such as 1e-9 or 1/30d";
      double rate = perRound(text, expected);
      if (rate > 1) {
        throw invalid(text, expected);
      }
      return rate;
    }
  }

  /** Messages for each round. Only a rate with its unit may be above one a round. */
  static final class SendRate implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected =
          "a probability above 0 for each round, such as 0.2, or a rate, such as 200/s";
      double rate = perRound(text, expected);
      if (rate == 0) {
        throw invalid(text, expected);
      }
      return rate;
    }
  }

  /** Messages a second, which is also what a bare number means. */
  static final class PerSecond implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a rate, such as 200 or 200/s";
      Quantity quantity = Quantity.of(text, expected);
      if (quantity.unit().isEmpty()) {
        return finite(quantity.number(), text, expected);
      }
      if (!quantity.unit().startsWith("/")) {
        throw invalid(text, expected);
      }
      return 1000 * perRound(text, expected);
    }
  }

  /** A price or a benefit. */
  static final class Amount implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a number of 0 or more, such as 0.01";
      Quantity quantity = Quantity.of(text, expected);
      if (!quantity.unit().isEmpty()) {
        throw invalid(text, expected);
      }
      return finite(quantity.number(), text, expected);
    }
  }

  /** The N of N^wait. */
  static final class Base implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double base = new Amount().convert(text);
      if (base <= 1) {
        throw invalid(text, "a number above 1, such as 1.01");
      }
      return base;
    }
  }

  /** Reads one item of {@code --arrivals}. */
  static final class Arrival implements ITypeConverter<WaitOrLeave.Arrival> {
    @Override
    public WaitOrLeave.Arrival convert(String text) {
      int equals = text.indexOf('=');
      if (equals < 0) {
        throw new TypeConversionException("'" + text + "' is not TIME=CHANCE, such as 20ms=90%");
      }
      return new WaitOrLeave.Arrival(
          new Time().convert(text.substring(0, equals)),
          new Probability().convert(text.substring(equals + 1)));
    }
  }

  private static double perRound(String text, String expected) {
    Quantity quantity = Quantity.of(text, expected);
    Matcher per = PER_TIME.matcher(quantity.unit());
    if (!per.matches()) {
      return probability(text, expected);
    }
    BigDecimal unit = rounds(per.group(2), text, expected);
    BigDecimal rounds = per.group(1) == null ? unit : unit.multiply(new BigDecimal(per.group(1)));
    return finite(quantity.number().divide(rounds, MathContext.DECIMAL128), text, expected);
  }

  /** Returns the rounds in a unit of time. All commands accept the same units. */
  private static BigDecimal rounds(String unit, String text, String expected) {
    if (Units.unitNs(unit) == 0) {
      throw invalid(text, expected);
    }
    return BigDecimal.valueOf(Units.unitNs(unit), 6);
  }

  private static double probability(String text, String expected) {
    Quantity quantity = Quantity.of(text, expected);
    boolean percent = quantity.unit().equals("%");
    BigDecimal probability = percent ? quantity.number().movePointLeft(2) : quantity.number();
    if (!(percent || quantity.unit().isEmpty()) || probability.compareTo(BigDecimal.ONE) > 0) {
      throw invalid(text, expected);
    }
    return probability.doubleValue();
  }

  private static double finite(BigDecimal number, String text, String expected) {
    if (Double.isInfinite(number.doubleValue())) {
      throw invalid(text, expected);
    }
    return number.doubleValue();
  }

  private static TypeConversionException invalid(String text, String expected) {
    return new TypeConversionException("'" + text + "' is not " + expected);
  }

  private record Quantity(BigDecimal number, String unit) {
    static Quantity of(String text, String expected) {
      Matcher parts = NUMBER_AND_UNIT.matcher(text.strip().toLowerCase(Locale.ROOT));
      if (!parts.matches() || new BigDecimal(parts.group(1)).signum() < 0) {
        throw invalid(text, expected);
      }
      return new Quantity(new BigDecimal(parts.group(1)), parts.group(2));
    }
  }
}
