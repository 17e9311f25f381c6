package dev.tactus.bench.suites.sidecar;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.network.ExternalCommand;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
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
  public void measure(Harness harness, String system) throws IOException {
    String udp = "127.0.0.1:" + ServerProcess.freeUdpPort();
    String from = "127.0.0.1:" + ServerProcess.freeTcpPort();
    String to = "127.0.0.1:" + ServerProcess.freeTcpPort();
    try (ServerProcess receiver = start(harness, "b", "--http", to, "--bind", udp);
        ServerProcess sender = start(harness, "a", "--http", from, "--peer", "b=" + udp)) {
      HttpLoad load = new HttpLoad("http://" + from, "http://" + to);
      load.startConsumers();
      for (int part = 1; part <= PARTS; part++) {
        load.post(PACE, harness.seconds(5) / PARTS);
        readMemory(harness, system, "sender", part, sender);
        readMemory(harness, system, "receiver", part, receiver);
      }
      harness.record("errors", system, (double) load.stop());
      harness.record("confirmed", system, (double) load.confirmed());
    }
  }

  private static ServerProcess start(Harness harness, String name, String... more)
      throws IOException {
    List<String> flags = new ArrayList<>(List.of("--name", name, "--faults", "loss=1%,delay=5ms"));
    flags.addAll(List.of(more));
    return ServerProcess.sidecar(harness, name, List.of(), "-Xmx128m", flags);
  }

  /** The histogram counts what is left after a full collection. */
  private static void readMemory(
      Harness harness, String system, String side, int part, ServerProcess daemon)
      throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    String histogram =
        ExternalCommand.run(jcmd, String.valueOf(daemon.pid()), "GC.class_histogram");
    String status = Files.readString(Path.of("/proc/" + daemon.pid() + "/status"));
    harness.record(side + " heap " + part, system, number(LIVE_BYTES, histogram) / (1 << 20));
    harness.record(side + " resident " + part, system, number(RESIDENT_KIB, status) / (1 << 10));
  }

  private static double number(Pattern pattern, String text) throws IOException {
    Matcher found = pattern.matcher(text);
    if (!found.find()) {
      throw new IOException("no '" + pattern + "' in what the process reported");
    }
    return Double.parseDouble(found.group(1));
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("messages", cases(), 1);
    for (String side : SIDES) {
      for (String kind : List.of(" heap ", " resident ")) {
        report.table(
            "MiB", IntStream.rangeClosed(1, PARTS).mapToObj(i -> side + kind + i).toList(), 1);
      }
      report.target(
          side + ": live heap at the end / at three fifths",
          results.median(side + " heap 5", "tactus") / results.median(side + " heap 3", "tactus"),
          TargetBound.AT_MOST,
          1.1);
    }
    report.target("errors", results.median("errors", "tactus"), TargetBound.AT_MOST, 0);
  }
}
