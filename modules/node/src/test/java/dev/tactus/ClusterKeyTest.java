package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterKeyTest {
  private static final String HEX = "fbff".repeat(16);
  private static final byte[] KEY = HexFormat.of().parseHex(HEX);
  private static final String TEXT = Base64.getEncoder().encodeToString(KEY);

  @TempDir Path folder;

  @Test
  void aWrittenKeyIsPrivateReadsBackAndIsNeverOverwritten() throws IOException {
    Path file = folder.resolve("cluster.key");
    ClusterKey key = ClusterKey.generate().alsoAccepting(ClusterKey.generate());

    key.write(file);

    assertThatThrownBy(() -> ClusterKey.generate().write(file))
        .hasMessageContaining("never overwritten");
    assertThat(ClusterKey.read(file).secrets()).hasSize(2).containsExactlyElementsOf(key.secrets());
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileAsPeopleSaveItGivesTheSameKey(String encoding) throws IOException {
    for (String text :
        List.of(
            TEXT,
            "\uFEFF" + TEXT + "\r\n",
            "# clé\r\r  " + TEXT + "\u00A0\t# current\r",
            "\"" + TEXT + "\"\n\n",
            Base64.getUrlEncoder().withoutPadding().encodeToString(KEY),
            HEX.toUpperCase(Locale.ROOT))) {
      Path file = Files.writeString(folder.resolve("key"), text, Charset.forName(encoding));

      assertThat(ClusterKey.read(file).secrets()).as(text).containsExactly(KEY);
    }
  }

  @Test
  void anErrorNamesTheLineAndNeverShowsTheKey() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ClusterKey.parse("\n" + TEXT.substring(2)))
        .withMessageContaining("line 2")
        .withMessageNotContaining(TEXT.substring(2, 10));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ClusterKey.parse("# none"))
        .withMessageContaining("holds 0 keys");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ClusterKey.parse((TEXT + "\n").repeat(3)))
        .withMessageContaining("holds 3 keys");
    assertThatThrownBy(() -> ClusterKey.read(folder.resolve("absent")))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("no such file");
    assertThat(ClusterKey.parse(TEXT)).hasToString("ClusterKey[1 key]");
  }
}
