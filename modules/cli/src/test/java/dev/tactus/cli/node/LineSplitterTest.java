package dev.tactus.cli.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LineSplitterTest {
  @Test
  void linesEndAtLineFeedsOnly() throws IOException {
    assertThat(split("a\r\n\n\0b\rc", 10)).containsExactly("a\r", "", "\0b\rc");
    assertThat(split("a\n", 10)).containsExactly("a");
    assertThat(split("", 10)).isEmpty();
  }

  @Test
  void aLineMayBeAsLongAsTheLimitWhereverItStarts() throws IOException {
    String longest = "x".repeat(200_000);

    assertThat(split("a\n" + longest + "\n" + longest, 200_000))
        .containsExactly("a", longest, longest);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> split("a\n" + longest + "\n", 199_999))
        .withMessageContaining("line 2");
  }

  private static List<String> split(String text, int limit) throws IOException {
    List<String> lines = new ArrayList<>();
    LineSplitter.split(
        new ByteArrayInputStream(text.getBytes(UTF_8)),
        limit,
        (bytes, offset, length) -> lines.add(new String(bytes, offset, length, UTF_8)));
    return lines;
  }
}
