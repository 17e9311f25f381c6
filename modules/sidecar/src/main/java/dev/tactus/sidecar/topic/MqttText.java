package dev.tactus.sidecar.topic;

/** Makes users' text fit for a packet or a log line. */
public final class MqttText {
  private static final int REPLACEMENT = 0xFFFD;
  private static final int MAX_QUOTED = 120;

  private MqttText() {}

  /** Replaces control characters and noncharacters, which a client may take as malformed. */
  public static String clean(String text) {
    if (text.codePoints().noneMatch(MqttText::isDiscouraged)) {
      return text;
    }
    int[] clean = text.codePoints().map(c -> isDiscouraged(c) ? REPLACEMENT : c).toArray();
    return new String(clean, 0, clean.length);
  }

  /** Returns its start, in quotes. */
  public static String quoted(String text) {
    if (text.codePointCount(0, text.length()) <= MAX_QUOTED) {
      return "'" + text + "'";
    }
    return "'" + text.substring(0, text.offsetByCodePoints(0, MAX_QUOTED)) + "...'";
  }

  private static boolean isDiscouraged(int c) {
    return Character.isISOControl(c) || (c >= 0xFDD0 && c <= 0xFDEF) || (c & 0xFFFE) == 0xFFFE;
  }
}
