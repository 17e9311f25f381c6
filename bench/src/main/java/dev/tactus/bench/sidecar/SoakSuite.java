package dev.tactus.bench.sidecar;

import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.link.Shell;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Two sidecars on 128 MiB heaps, with 1,000 waiting HTTP clients and steady POSTs through 1% loss.
 * Memory is read after each fifth of the time. {@code --seconds 600 --runs 1} is the real soak.
 */
public final class SoakSuite implements Suite {
  private static final int PACE = 200;
  private static final int PARTS = 5;
  private static final List<String> SIDES = List.of("sender", "receiver");
  private static final Pattern LIVE_BYTES = Pattern.compile("Total +\\d+ +(\\d+)");
  private static final Pattern RESIDENT_KIB = Pattern.compile("VmRSS:\\s+(\\d+)");

  @Override
  public String name() {
    return "sidecar-soak";
  }

  @Override
  public List<String> cases() {
    return List.of("confirmed", "errors");
  }

  @Override
  public List<String> systems() {
    return List.of("tactus");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    String udp = "127.0.0.1:" + Daemon.freeUdpPort();
    String from = "127.0.0.1:" + Daemon.freeTcpPort();
    String to = "127.0.0.1:" + Daemon.freeTcpPort();
    try (Daemon receiver = start(rig, "b", "--http", to, "--bind", udp);
        Daemon sender = start(rig, "a", "--http", from, "--peer", "b=" + udp)) {
      HttpLoad load = new HttpLoad("http://" + from, "http://" + to);
      load.startConsumers();
      for (int part = 1; part <= PARTS; part++) {
        load.post(PACE, rig.seconds(5) / PARTS);
        readMemory(rig, system, "sender", part, sender);
        readMemory(rig, system, "receiver", part, receiver);
      }
      rig.record("errors", system, (double) load.stop());
      rig.record("confirmed", system, (double) load.confirmed());
    }
  }

  private static Daemon start(Rig rig, String name, String... more) throws IOException {
    List<String> flags = new ArrayList<>(List.of("--name", name, "--faults", "loss=1%,delay=5ms"));
    flags.addAll(List.of(more));
    return Daemon.sidecar(rig, name, List.of(), "-Xmx128m", flags);
  }

  /** The histogram counts what is left after a full collection. */
  private static void readMemory(Rig rig, String system, String side, int part, Daemon daemon)
      throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    String histogram = Shell.run(jcmd, String.valueOf(daemon.pid()), "GC.class_histogram");
    String status = Files.readString(Path.of("/proc/" + daemon.pid() + "/status"));
    rig.record(side + " heap " + part, system, number(LIVE_BYTES, histogram) / (1 << 20));
    rig.record(side + " resident " + part, system, number(RESIDENT_KIB, status) / (1 << 10));
  }

  private static double number(Pattern pattern, String text) throws IOException {
    Matcher found = pattern.matcher(text);
    if (!found.find()) {
      throw new IOException("no '" + pattern + "' in what the process reported");
    }
    return Double.parseDouble(found.group(1));
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.table("messages", cases(), 1);
    for (String side : SIDES) {
      for (String kind : List.of(" heap ", " resident ")) {
        page.table(
            "MiB", IntStream.rangeClosed(1, PARTS).mapToObj(i -> side + kind + i).toList(), 1);
      }
      page.target(
          side + ": live heap at the end / at three fifths",
          figures.median(side + " heap 5", "tactus") / figures.median(side + " heap 3", "tactus"),
          Bound.AT_MOST,
          1.1);
    }
    page.target("errors", figures.median("errors", "tactus"), Bound.AT_MOST, 0);
  }
}
