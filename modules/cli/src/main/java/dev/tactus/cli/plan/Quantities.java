package dev.tactus.cli.plan;

import dev.tactus.faults.internal.Units;
import dev.tactus.model.Conditions;
import dev.tactus.model.Invocation;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the model's numbers with their units. Picocli puts the flag's name before each refusal. */
final class Quantities {
  private static final Pattern NUMBER_AND_UNIT =
      Pattern.compile("([-+]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:e[-+]?\\d{1,3})?)\\s*(.*)");
  private static final Pattern PER_TIME = Pattern.compile("/\\s*([1-9]\\d*)?\\s*(\\p{L}+)");

  private Quantities() {}

  /** A time in rounds, which are milliseconds. */
  static final class Time implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a time of 0 or more, such as 10, 10ms or 1.5s";
      Written written = Written.of(text, expected);
      BigDecimal unit =
          written.unit().isEmpty() ? BigDecimal.ONE : rounds(written.unit(), text, expected);
      return finite(written.number().multiply(unit), text, expected);
    }
  }

  /** A one-way delay. */
  static final class Delay implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double rounds = new Time().convert(text);
      if (rounds > Conditions.MAX_DELAY) {
        throw refusal(text, "within the limit of " + Figures.of(Conditions.MAX_DELAY) + " ms");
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
        throw refusal(text, "a whole number of rounds (ms) from 1 to " + Invocation.MAX_PERIOD);
      }
      return (long) rounds;
    }
  }

  /** A probability, bare or in percent. */
  static final class Chance implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return chance(text, "a probability from 0 to 1, such as 0.05 or 5%");
    }
  }

  /** A chance for each round, which may also be written as a rate. */
  static final class CrashRate implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a probability from 0 to 1 for each round, such as 1e-9 or 1/30d";
      double rate = perRound(text, expected);
      if (rate > 1) {
        throw refusal(text, expected);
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
        throw refusal(text, expected);
      }
      return rate;
    }
  }

  /** Messages a second, which is also what a bare number means. */
  static final class PerSecond implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a rate, such as 200 or 200/s";
      Written written = Written.of(text, expected);
      if (written.unit().isEmpty()) {
        return finite(written.number(), text, expected);
      }
      if (!written.unit().startsWith("/")) {
        throw refusal(text, expected);
      }
      return 1000 * perRound(text, expected);
    }
  }

  /** A price or a benefit. */
  static final class Amount implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String expected = "a number of 0 or more, such as 0.01";
      Written written = Written.of(text, expected);
      if (!written.unit().isEmpty()) {
        throw refusal(text, expected);
      }
      return finite(written.number(), text, expected);
    }
  }

  /** The N of N^wait. */
  static final class Base implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double base = new Amount().convert(text);
      if (base <= 1) {
        throw refusal(text, "a number above 1, such as 1.01");
      }
      return base;
    }
  }

  private static double perRound(String text, String expected) {
    Written written = Written.of(text, expected);
    Matcher per = PER_TIME.matcher(written.unit());
    if (!per.matches()) {
      return chance(text, expected);
    }
    BigDecimal unit = rounds(per.group(2), text, expected);
    BigDecimal rounds = per.group(1) == null ? unit : unit.multiply(new BigDecimal(per.group(1)));
    return finite(written.number().divide(rounds, MathContext.DECIMAL128), text, expected);
  }

  /** Returns the rounds in a unit of time, of which every command knows the same. */
  private static BigDecimal rounds(String unit, String text, String expected) {
    if (Units.unitNs(unit) == 0) {
      throw refusal(text, expected);
    }
    return BigDecimal.valueOf(Units.unitNs(unit), 6);
  }

  private static double chance(String text, String expected) {
    Written written = Written.of(text, expected);
    boolean percent = written.unit().equals("%");
    BigDecimal chance = percent ? written.number().movePointLeft(2) : written.number();
    if (!(percent || written.unit().isEmpty()) || chance.compareTo(BigDecimal.ONE) > 0) {
      throw refusal(text, expected);
    }
    return chance.doubleValue();
  }

  private static double finite(BigDecimal number, String text, String expected) {
    if (Double.isInfinite(number.doubleValue())) {
      throw refusal(text, expected);
    }
    return number.doubleValue();
  }

  private static TypeConversionException refusal(String text, String expected) {
    return new TypeConversionException("'" + text + "' is not " + expected);
  }

  private record Written(BigDecimal number, String unit) {
    static Written of(String text, String expected) {
      Matcher parts = NUMBER_AND_UNIT.matcher(text.strip().toLowerCase(Locale.ROOT));
      if (!parts.matches() || new BigDecimal(parts.group(1)).signum() < 0) {
        throw refusal(text, expected);
      }
      return new Written(new BigDecimal(parts.group(1)), parts.group(2));
    }
  }
}
