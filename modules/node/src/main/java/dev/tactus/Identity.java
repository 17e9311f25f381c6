package dev.tactus;

import dev.tactus.internal.input.KeyFile;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.PublicKeys;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;

/**
 * One node's own private key, by which it proves its name to those who have its {@link #publicKey}
 * among their {@link TrustedKeys}. It is immutable.
 *
 * <p>As text, it is an X25519 key of 32 bytes, in Base64 or hexadecimal, on a line of its own.
 */
public final class Identity {
  private final byte[] privateKey;

  private Identity(byte[] privateKey) {
    this.privateKey = privateKey;
  }

  /** Returns a new random identity. */
  public static Identity generate() {
    byte[] key = new byte[Endpoint.KEY_BYTES];
    new SecureRandom().nextBytes(key);
    return new Identity(key);
  }

  /**
   * Reads an identity from a file in UTF-8 or UTF-16, with any line endings.
   *
   * @throws IllegalArgumentException if it holds anything else; the message never shows a key
   * @throws UncheckedIOException if it cannot be read
   */
  public static Identity read(Path file) {
    return new Identity(KeyFile.readIdentity(file));
  }

  /**
   * Reads an identity from text, such as a secret in the environment.
   *
   * @throws IllegalArgumentException if it holds anything else; the message never shows a key
   */
  public static Identity parse(String text) {
    return new Identity(KeyFile.parseIdentity("the identity's text", text));
  }

  /**
   * Writes a new file that only its owner can read.
   *
   * @throws UncheckedIOException if the file exists or cannot be written
   */
  public void write(Path file) {
    KeyFile.write(file, List.of(privateKey));
  }

  /** Returns the public key in Base64, as the others' trust files need it. It is no secret. */
  public String publicKey() {
    return Base64.getEncoder().encodeToString(PublicKeys.of(privateKey));
  }

  byte[] secret() {
    return privateKey;
  }

  /** Shows the public key, and nothing of the private one. */
  @Override
  public String toString() {
    return "Identity[" + publicKey() + "]";
  }
}
