package dev.tactus.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.internal.input.KeyFile;
import dev.tactus.internal.input.TrustFile;
import dev.tactus.protocol.PublicKeys;
import dev.tactus.protocol.api.Names;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Jazzer's target {@code keys}: a key file or a trust file is read, or refused without a quote. */
public class KeyFileFuzzTest {
  private static final String BASE64 = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=";
  private static final String HEX = "0123456789abcDEF".repeat(4);
  private static final List<byte[]> SEEDS =
      List.of(
          (BASE64 + "\n").getBytes(UTF_8),
          ("\uFEFF# old\r\n'" + HEX + "'\r\n\r\n" + BASE64 + " # new\r\n").getBytes(UTF_8),
          ("name,key\r\n\"a b\"," + BASE64 + ",\r\nc " + HEX + " # new").getBytes(UTF_8),
          BASE64.getBytes(UTF_16),
          HEX.getBytes(UTF_16LE));

  /** No word of ours is so long, and a quoted part of a key would be. */
  private static final Pattern LONG_WORD = Pattern.compile("[A-Za-z0-9+/]{16}");

  private static Path file;

  @Test
  void theSeedsAndEveryStartOfThemAreReadOrRefused() throws IOException {
    for (byte[] seed : SEEDS) {
      for (int length = 0; length <= seed.length; length++) {
        fuzzerTestOneInput(Arrays.copyOf(seed, length));
      }
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (file == null) {
      file = Files.createTempFile("cluster", ".key");
      file.toFile().deleteOnExit();
    }
    Files.write(file, input);
    readsOrRefuses(
        () ->
            assertThat(KeyFile.read(file))
                .hasSizeBetween(1, 2)
                .allSatisfy(key -> assertThat(key).hasSize(32)));
    readsOrRefuses(
        () ->
            assertThat(TrustFile.read(file).entrySet())
                .allMatch(entry -> Names.isValid(entry.getKey()))
                .allMatch(entry -> entry.getValue().stream().allMatch(PublicKeys::isUsable)));
  }

  private static void readsOrRefuses(Runnable read) {
    try {
      read.run();
    } catch (IllegalArgumentException refusal) {
      assertThat(refusal).hasMessageContaining(file.toString());
      assertThat(refusal.getMessage().replace(file.toString(), ""))
          .hasLineCount(1)
          .doesNotContainPattern(LONG_WORD);
    }
  }

  /** Writes the seeds into a folder. */
  public static void main(String[] args) throws IOException {
    for (byte[] seed : SEEDS) {
      Files.write(Path.of(args[0], "seed" + Arrays.hashCode(seed)), seed);
    }
  }
}
