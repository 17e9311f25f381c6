package dev.tactus.cli.node;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;

/** One line on a terminal that says how much of a file has arrived. It uses no escape codes. */
public final class ProgressBar {
  private static final int CELLS = 20;
  private static final double KIB = 1 << 10;
  private static final double MIB = 1 << 20;

  /** The rate is taken over a sliding window, so an earlier wait for the peer does not lower it. */
  private static final long RATE_WINDOW_NS = Duration.ofSeconds(5).toNanos();

  private record Sample(long atNs, long bytes) {}

  private final PrintWriter terminal;
  private final long totalBytes;
  private final Deque<Sample> recent = new ArrayDeque<>();
  private int drawnColumns;

  public ProgressBar(PrintWriter terminal, long totalBytes) {
    this.terminal = terminal;
    this.totalBytes = totalBytes;
  }

  void show(long nowNs, long bytes) {
    int filled = (int) (CELLS * bytes / totalBytes);
    String line =
        String.format(
            Locale.ROOT,
            "[%s%s] %3d%%  %s of %s%s",
            "#".repeat(filled),
            "-".repeat(CELLS - filled),
            100 * bytes / totalBytes,
            size(bytes),
            size(totalBytes),
            rateAndEta(nowNs, bytes));
    draw(line);
  }

  /** Leaves the cursor at the start of an empty line. */
  void erase() {
    if (drawnColumns > 0) {
      draw("");
      terminal.append('\r').flush();
    }
  }

  private void draw(String line) {
    terminal.append('\r' + line + " ".repeat(Math.max(0, drawnColumns - line.length()))).flush();
    drawnColumns = line.length();
  }

  private String rateAndEta(long nowNs, long bytes) {
    // A receiver that restarts has nothing, so the count can go back.
    recent.removeIf(old -> old.bytes() > bytes || nowNs - old.atNs() > RATE_WINDOW_NS);
    recent.add(new Sample(nowNs, bytes));
    Sample oldest = recent.element();
    if (bytes == oldest.bytes() || bytes == totalBytes) {
      return "";
    }
    double perSecond = (bytes - oldest.bytes()) * 1e9 / (nowNs - oldest.atNs());
    long seconds = (long) Math.ceil((totalBytes - bytes) / perSecond);
    String left = seconds < 120 ? seconds + " s" : seconds / 60 + " min";
    return "  " + size(Math.round(perSecond)) + "/s  " + left + " left";
  }

  private static String size(long bytes) {
    return bytes < MIB
        ? String.format(Locale.ROOT, "%.1f KiB", bytes / KIB)
        : String.format(Locale.ROOT, "%.1f MiB", bytes / MIB);
  }
}
