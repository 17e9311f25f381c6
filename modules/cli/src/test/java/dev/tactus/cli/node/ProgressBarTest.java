package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
  private static final long MIB = 1 << 20;
  private static final long SECOND = 1_000_000_000;

  private final StringWriter written = new StringWriter();
  private final ProgressBar bar = new ProgressBar(new PrintWriter(written), 16 * MIB);

  /** What a terminal shows, where a carriage return starts to overwrite the line. */
  private String screen() {
    StringBuilder line = new StringBuilder();
    for (String part : written.toString().split("\r")) {
      line.replace(0, part.length(), part);
    }
    return line.toString().stripTrailing();
  }

  @Test
  void theRateForgetsAWaitForThePeer() {
    bar.show(0, 0);
    bar.show(60 * SECOND, 0);
    bar.show(62 * SECOND, 4 * MIB);
    assertThat(screen())
        .isEqualTo("[#####---------------]  25%  4.0 MiB of 16.0 MiB  2.0 MiB/s  6 s left");
  }

  @Test
  void aRestartedReceiverTakesItBackToTheStart() {
    bar.show(0, 4 * MIB);
    bar.show(SECOND, 8 * MIB);
    bar.show(2 * SECOND, 0);
    assertThat(screen()).isEqualTo("[--------------------]   0%  0.0 KiB of 16.0 MiB");
  }

  @Test
  void erasingLeavesAnEmptyLine() {
    bar.erase();
    assertThat(written.toString()).isEmpty();
    bar.show(0, MIB);
    bar.erase();
    assertThat(screen()).isEmpty();
    assertThat(written.toString()).endsWith("\r");
  }
}
