package dev.tactus.internal.input;

import dev.tactus.protocol.PublicKeys;
import dev.tactus.protocol.api.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The text form of trusted keys: lines of a name and a public key. No error quotes a line, which
 * may hold a private key by mistake.
 */
public final class TrustFile {
  private static final int MAX_KIB = 64 << 10;
  private static final int MAX_LINE_CHARS = 1000;

  /** A dialer tries each in turn. */
  private static final int MAX_KEYS_OF_NAME = 4;

  /** Byte-order marks, which also turn up inside files that were joined, and unseen spaces. */
  private static final Pattern INVISIBLE = Pattern.compile("[\\x{FEFF}\\x{200B}\\x1A]");

  private static final String SEPARATOR = "[\\h,;:=|]";

  /** What a spreadsheet adds: empty rows, its hint at the separator, and a heading. */
  private static final Pattern NO_ENTRY =
      Pattern.compile(
          "(?i)(~|\")*+|sep=.|\"?name\"?~++\"?(public[ _-]?)?key\"?~*+".replace("~", SEPARATOR));

  private static final String KEY = "[\"']?([A-Za-z0-9+/_-]{43,64}+=?)[\"']?";

  /** A name may hold spaces and separators, so the key is what ends the line. */
  private static final Pattern ENTRY =
      Pattern.compile(("~*+(.+?)~++" + KEY + "~*+").replace("~", SEPARATOR));

  /** A later word of a name, which may be a key. */
  private static final Pattern WORD =
      Pattern.compile(("~" + KEY + "(?![^~])").replace("~", SEPARATOR));

  /** A name that is one quoted field, in which a quote is doubled. */
  private static final Pattern QUOTED = Pattern.compile("\"(?:[^\"]|\"\")++\"|'[^']++'");

  private TrustFile() {}

  public static Map<String, List<byte[]>> read(Path file) {
    String what = "the trust file " + file;
    return parse(what, KeyFile.readText(what, file, MAX_KIB));
  }

  /** Returns each name's keys in their order, sorted by name. */
  public static Map<String, List<byte[]>> parse(String what, String text) {
    Map<String, List<byte[]>> trusted = new TreeMap<>();
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = INVISIBLE.matcher(lines.get(i)).replaceAll("").replaceFirst("(?s)#.*", "");
      try {
        parseLine(line, trusted);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "line %d of %s: %s".formatted(i + 1, what, e.getMessage()), e);
      }
    }
    return trusted;
  }

  /** Trusts one more key, unless the name has it already. */
  public static void add(Map<String, List<byte[]>> trusted, String name, String publicKey) {
    if (!Names.isValid(name)) {
      throw new IllegalArgumentException(
          "a name has 1 to 128 bytes, and no /, +, # or control character");
    }
    byte[] key = KeyFile.decode(publicKey);
    if (key == null || !PublicKeys.isUsable(key)) {
      throw new IllegalArgumentException(
          "the key is no public key, as 'tactus keygen --identity' prints one");
    }
    List<byte[]> keys = new ArrayList<>(trusted.getOrDefault(name, List.of()));
    if (keys.stream().noneMatch(known -> Arrays.equals(known, key))) {
      keys.add(key);
    }
    if (keys.size() > MAX_KEYS_OF_NAME) {
      throw new IllegalArgumentException("a name may have at most " + MAX_KEYS_OF_NAME + " keys");
    }
    trusted.put(name, List.copyOf(keys));
  }

  private static void parseLine(String line, Map<String, List<byte[]>> trusted) {
    if (line.length() > MAX_LINE_CHARS) {
      throw new IllegalArgumentException("it is longer than any name and key");
    }
    if (NO_ENTRY.matcher(line).matches()) {
      return;
    }
    Matcher entry = ENTRY.matcher(line);
    if (!entry.matches()) {
      throw new IllegalArgumentException(
          "it must be a name and then a public key, which has 44 characters of Base64 or 64 of"
              + " hexadecimal; a comment starts with #");
    }
    String name = entry.group(1);
    if (name.contains("\uFFFD")) {
      throw new IllegalArgumentException("the name is not in UTF-8 or UTF-16; save it as UTF-8");
    }
    if (!QUOTED.matcher(name).matches() && holdsKey(name)) {
      throw new IllegalArgumentException(
          "it holds more than one key; give each a line, or quote a name that only seems to hold one");
    }
    boolean quoted = name.matches("([\"']).+\\1");
    add(
        trusted,
        quoted ? name.substring(1, name.length() - 1).replace("\"\"", "\"") : name,
        entry.group(2));
  }

  /** Such a name would leave that key untrusted, and show it in the log even if it is private. */
  private static boolean holdsKey(String name) {
    return WORD.matcher(name).results().anyMatch(word -> KeyFile.decode(word.group(1)) != null);
  }
}
