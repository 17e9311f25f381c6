package dev.tactus;

import dev.tactus.internal.input.TrustFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The nodes that a node talks to, each by its name and the public key of its {@link Identity}. It
 * is immutable.
 *
 * <p>As text, each line is a name and then a key. Blank lines are ignored, and a comment starts
 * with {@code #}. While a node changes its identity, its name may have up to four keys.
 */
public final class TrustedKeys {
  /** Trusts nobody. */
  public static final TrustedKeys NONE = new TrustedKeys(Map.of());

  private final Map<String, List<byte[]>> keys;

  private TrustedKeys(Map<String, List<byte[]>> keys) {
    this.keys = Collections.unmodifiableMap(keys);
  }

  /**
   * Reads a trust file in UTF-8 or UTF-16, with any line endings.
   *
   * @throws IllegalArgumentException if a line holds anything else; the message gives its number
   * @throws UncheckedIOException if it cannot be read
   */
  public static TrustedKeys read(Path file) {
    return new TrustedKeys(TrustFile.read(file));
  }

  /**
   * Reads the text of a trust file.
   *
   * @throws IllegalArgumentException if a line holds anything else; the message gives its number
   */
  public static TrustedKeys parse(String text) {
    return new TrustedKeys(TrustFile.parse("the trusted keys", text));
  }

  /**
   * Returns these and one more key, as {@link Identity#publicKey} gives it.
   *
   * @throws IllegalArgumentException if the name or the key is malformed
   */
  public TrustedKeys with(String name, String publicKey) {
    Map<String, List<byte[]>> more = new TreeMap<>(keys);
    TrustFile.add(more, name, publicKey.strip());
    return new TrustedKeys(more);
  }

  /** Returns these without any key of this name. */
  public TrustedKeys without(String name) {
    Map<String, List<byte[]>> fewer = new TreeMap<>(keys);
    fewer.remove(name);
    return new TrustedKeys(fewer);
  }

  /** Returns the names, sorted. */
  public Set<String> names() {
    return keys.keySet();
  }

  Map<String, List<byte[]>> byName() {
    return keys;
  }

  /** Says how many names there are. */
  @Override
  public String toString() {
    return "TrustedKeys[" + keys.size() + (keys.size() == 1 ? " name]" : " names]");
  }
}
