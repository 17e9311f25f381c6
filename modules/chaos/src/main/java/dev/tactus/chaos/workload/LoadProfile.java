package dev.tactus.chaos.workload;

import dev.tactus.faults.internal.Units;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one node sends.
 *
 * @param perSecond messages a second to each target, at random moments
 * @param deadlineMs each message's deadline, or 0 for none
 * @param mix how many of them are calls, or replace an earlier one
 */
public record LoadProfile(
    List<String> to,
    double perSecond,
    Sizes sizes,
    int channels,
    double deadlineMs,
    boolean ordered,
    Mix mix) {
  /** Sends nothing. */
  public static final LoadProfile NONE =
      new LoadProfile(List.of(), 0, new Sizes(0, 0), 1, 0, true, new Mix(0, 0));

  /** Reads messages a second, as {@code 50/s} or {@code 50}. */
  public static double rate(String text) {
    double rate = Units.number("rate", text.strip().replaceFirst("\\s*/s$", ""));
    if (rate < 0 || rate > 1e6) {
      throw new IllegalArgumentException("rate must be 0 to 1,000,000/s, but is " + text);
    }
    return rate;
  }

  /** Reads a number of channels. */
  public static int channels(String text) {
    long channels = Units.whole("channels", text);
    if (channels < 1 || channels > 1_024) {
      throw new IllegalArgumentException("channels must be 1 to 1,024, but is " + text);
    }
    return (int) channels;
  }

  /** The shares of a load that are calls, and that are messages with a key for replacing. */
  public record Mix(double calls, double replacing) {
    /** Checks that they leave no less than nothing for plain messages. */
    public Mix {
      if (calls + replacing > 1 + 1e-9) {
        throw new IllegalArgumentException("calls and replacing together must be at most 100%");
      }
    }
  }

  /** The range of payload sizes in bytes. A payload is never shorter than its id. */
  public record Sizes(int min, int max) {
    private static final int MAX_BYTES = 16 << 20;
    private static final Pattern RANGE =
        Pattern.compile("(\\d{1,9})(?:\\s*(?:\\.\\.|-)\\s*(\\d{1,9}))?");

    /** Reads {@code 256} or {@code 64..4000}. */
    public static Sizes parse(String text) {
      Matcher range = RANGE.matcher(text.strip());
      if (range.matches()) {
        int min = Integer.parseInt(range.group(1));
        int max = range.group(2) == null ? min : Integer.parseInt(range.group(2));
        if (min <= max && max <= MAX_BYTES) {
          return new Sizes(min, max);
        }
      }
      throw new IllegalArgumentException(
          "size must be bytes up to 16 MiB, such as 256 or 64..4000, but is '" + text + "'");
    }
  }
}
