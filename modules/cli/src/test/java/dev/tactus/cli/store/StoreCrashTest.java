package dev.tactus.cli.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.Node;
import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.HistoryChecker;
import dev.tactus.chaos.check.ViolationKind;
import dev.tactus.store.Store;
import dev.tactus.store.internal.disk.StoreInspection;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Two processes with stores send to each other, and are killed at random moments. */
class StoreCrashTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);

  @TempDir Path folder;
  private final Random random = new Random(SEED);
  private final String[] names = {"a", "b"};
  private final String[] addresses = new String[2];
  private final Process[] processes = new Process[2];

  @AfterEach
  void endProcesses() throws InterruptedException {
    for (Process process : processes) {
      if (process != null) {
        process.destroyForcibly().waitFor();
      }
    }
  }

  @Test
  @Timeout(300)
  void allThatWasStoredOutlivesAFewKills() throws Exception {
    run(4);
  }

  /** Its short form is {@link #allThatWasStoredOutlivesAFewKills}. */
  @Test
  @Tag("slow")
  @Timeout(3600)
  void allThatWasStoredOutlivesTwoHundredKills() throws Exception {
    run(200);
  }

  private void run(int kills) throws Exception {
    System.out.println("seed " + SEED);
    try (DatagramSocket a = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        DatagramSocket b = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      addresses[0] = "127.0.0.1:" + a.getLocalPort();
      addresses[1] = "127.0.0.1:" + b.getLocalPort();
    }
    start(0);
    start(1);
    long startedMs = System.currentTimeMillis();
    expect(0, "running");
    int startMs = (int) (System.currentTimeMillis() - startedMs) + 1;
    expect(1, "running");
    assertThatThrownBy(() -> Node.builder("a").store(Store.at(folder.resolve("a"))).start())
        .hasMessageContaining("in use by another process");
    for (int done = 0; done < kills; ) {
      Thread.sleep(random.nextInt(700));
      int first = done < 2 ? done : random.nextInt(2);
      boolean both = done + 2 <= kills && random.nextInt(4) == 0;
      List<Integer> sides = both ? List.of(first, 1 - first) : List.of(first);
      for (int side : sides) {
        restart(side);
        done++;
      }
      if (done < kills && random.nextInt(10) == 0) {
        // This one dies while it starts, perhaps in the middle of its recovery.
        Thread.sleep(random.nextInt(startMs));
        restart(first);
        done++;
      }
      for (int side : sides) {
        expect(side, "running");
      }
    }
    drain();
    checkHistories(kills);
  }

  private void drain() throws Exception {
    for (int stage = 0; stage < 2; stage++) {
      for (Process process : processes) {
        process.getOutputStream().write('\n');
        process.getOutputStream().flush();
      }
      expect(0, "drained");
      expect(1, "drained");
    }
    for (Process process : processes) {
      assertThat(process.waitFor()).isZero();
    }
  }

  private void checkHistories(int kills) throws IOException {
    CheckResult result =
        HistoryChecker.DEFAULT.check(List.of(folder.resolve("a.jsonl"), folder.resolve("b.jsonl")));
    for (Total total :
        List.of(Total.RUNS, Total.SENT, Total.STORED, Total.DELIVERED, Total.REPEATED)) {
      System.out.println(kills + " kills: " + total + " " + result.total(total));
    }
    assertThat(result.violations()).isEmpty();
    assertThat(result.doubts(ViolationKind.LOST)).isEmpty();
    assertThat(result.total(Total.STORED)).isGreaterThan(kills);
    for (String name : names) {
      assertThat(StoreInspection.of(folder.resolve(name), 0, true).damage()).isEmpty();
    }
  }

  private void restart(int side) throws Exception {
    assertThat(processes[side].destroyForcibly().waitFor())
        .as("the status of a killed process")
        .isEqualTo(137);
    start(side);
  }

  private void start(int side) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(
        List.of("-Xmx128m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
    command.addAll(List.of("--enable-native-access=ALL-UNNAMED", "-Djava.io.tmpdir=" + folder));
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            StoreNodeMain.class.getName(),
            folder.toString()));
    command.addAll(List.of(names[side], addresses[side], names[1 - side], addresses[1 - side]));
    command.add(String.valueOf(random.nextLong() >>> 2));
    processes[side] =
        new ProcessBuilder(command)
            .redirectError(ProcessBuilder.Redirect.appendTo(folder.resolve("log").toFile()))
            .start();
  }

  private void expect(int side, String word) throws IOException {
    String line;
    do {
      line = processes[side].inputReader().readLine();
      assertThat(line)
          .as(() -> "'" + word + "' from " + names[side] + ", after " + log())
          .isNotNull();
    } while (!line.equals(word));
  }

  private String log() {
    try {
      return Files.readString(folder.resolve("log"));
    } catch (IOException e) {
      return e.toString();
    }
  }
}
