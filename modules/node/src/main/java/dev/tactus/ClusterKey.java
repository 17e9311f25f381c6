package dev.tactus;

import dev.tactus.internal.input.KeyFile;
import dev.tactus.protocol.Endpoint;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;

/**
 * The secret that the nodes of a cluster share. Whoever holds it can read the cluster's traffic
 * from then on, and claim any name.
 *
 * <p>As text, a key is 32 bytes in Base64 or hexadecimal, on a line of its own. Blank lines and
 * those that start with {@code #} are ignored. A second key may follow, which is accepted too. To
 * rotate without losing a message, give every node old and new, then new and old, then new alone.
 */
public final class ClusterKey {
  private final List<byte[]> keys;

  private ClusterKey(List<byte[]> keys) {
    this.keys = List.copyOf(keys);
  }

  /** Returns a new random key. */
  public static ClusterKey generate() {
    byte[] key = new byte[Endpoint.KEY_BYTES];
    new SecureRandom().nextBytes(key);
    return new ClusterKey(List.of(key));
  }

  /**
   * Reads one or two keys from a file in UTF-8 or UTF-16, with any line endings.
   *
   * @throws IllegalArgumentException if it holds anything else; the message never shows a key
   * @throws UncheckedIOException if it cannot be read
   */
  public static ClusterKey read(Path file) {
    return new ClusterKey(KeyFile.read(file));
  }

  /**
   * Reads one or two keys from text, such as a secret in the environment.
   *
   * @throws IllegalArgumentException if it holds anything else; the message never shows a key
   */
  public static ClusterKey parse(String text) {
    return new ClusterKey(KeyFile.parse("the key text", text));
  }

  /** Returns a key that prefers this one's first key, and accepts the other's first as well. */
  public ClusterKey alsoAccepting(ClusterKey other) {
    return new ClusterKey(List.of(keys.get(0), other.keys.get(0)));
  }

  /**
   * Writes a new file that only its owner can read.
   *
   * @throws UncheckedIOException if the file exists or cannot be written
   */
  public void write(Path file) {
    KeyFile.write(file, keys);
  }

  List<byte[]> secrets() {
    return keys;
  }

  /** Says how many keys this holds, and nothing of them. */
  @Override
  public String toString() {
    return keys.size() == 1 ? "ClusterKey[1 key]" : "ClusterKey[2 keys]";
  }
}
