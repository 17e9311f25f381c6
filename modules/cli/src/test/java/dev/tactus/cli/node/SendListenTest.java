package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SendListenTest extends ProcessTestBase {
  @Test
  void eachLineArrivesOnceAndInOrderThroughEveryKindOfFault() throws Exception {
    Random random = new Random(SEED);
    List<String> lines = new ArrayList<>();
    for (int i = 0; i <= 1500; i++) {
      int size = i == 1500 ? 500_000 : i == 0 ? 8 : i == 1 ? 2049 : random.nextInt(8, 2050);
      int[] bytes = random.ints(0, 256).filter(b -> b != '\n').limit(size).toArray();
      lines.add(new String(bytes, 0, size));
    }
    CommandProcess listener = listen();
    RecordingRelay relay = relay(listener, "loss=20%,duplicate=5%,corrupt=2%,reorder=10ms");
    long startNs = System.nanoTime();

    send(relay).write(lines).endInput().succeeds();

    show("all confirmed after %.1f s", (System.nanoTime() - startNs) / 1e9);
    assertThat(listener.terminate()).isEqualTo(SIGTERM);
    assertThat(listener.lines().equals(lines)).as("the output equals the input").isTrue();
  }

  @Test
  void headersAndAnyBytesStayOnOneLineOfJson() throws Exception {
    CommandProcess listener = listen("--count 2 --json");
    send(relay(listener, "none"), "--header a=b=\"c\n --header empty=")
        .write("text\n\377")
        .endInput()
        .succeeds();

    listener.succeeds();
    String headers = "\"headers\":{\"a\":\"b=\\\"c\\n\",\"empty\":\"\"}";
    assertThat(listener.lines())
        .satisfiesExactly(
            line -> assertThat(line).endsWith(headers + ",\"text\":\"text\"}"),
            line -> assertThat(line).endsWith(headers + ",\"base64\":\"/w==\"}"));
  }

  @Test
  void aSecondSenderUnderTheSameNameIsNotTakenForTheFirst() throws Exception {
    Path file = Files.writeString(folder.resolve("message"), "one\nfile");
    CommandProcess listener = listen("--count 5");
    RecordingRelay relay = relay(listener, "none");

    send(relay).write("same\r\n\nsame").endInput().succeeds();
    send(relay).write("same\r\n").endInput().succeeds();
    send(relay, "--file", file).succeeds();

    listener.succeeds();
    assertThat(listener.lines()).containsExactly("same\r", "", "same", "same\r", "one", "file");
  }

  @Test
  void aListenerThatHasItsCountLeavesTheRestWithTheSender() throws Exception {
    CommandProcess first = listen("--count 3");
    CommandProcess sender = send(relay(first, "loss=10%")).write(numbered("", 10)).endInput();
    first.succeeds();
    await().until(() -> sender.err().contains("waiting for b"));

    CommandProcess second = tactus("listen --name b --count 7 --bind 127.0.0.1:" + first.port());

    sender.succeeds();
    second.succeeds();
    assertThat(first.lines()).containsExactly("0", "1", "2");
    assertThat(second.lines()).isEqualTo(numbered("", 10).subList(3, 10));
  }

  @Test
  void sigtermDrainsThroughLossAndWritesTheReport() throws Exception {
    Path report = folder.resolve("report.json");
    CommandProcess listener = listen();
    CommandProcess sender = send(relay(listener, "loss=20%,delay=20ms"), "--report", report);
    List<String> lines = numbered("x".repeat(300), 150);
    sender.write(lines);
    listener.awaitLines(1);

    assertThat(sender.terminate()).isEqualTo(SIGTERM);

    listener.terminate();
    assertThat(listener.lines()).isEqualTo(lines);
    assertThat(json(report).at("/peers/b/messagesConfirmed").asInt()).isEqualTo(150);
    assertThat(json(report).at("/peers/b/state").asText()).isEqualTo("up");
  }

  /**
   * Its twin in virtual time is {@code
   * GuaranteesTest.aSilentPeerGetsOnlyProbesUntilItIsHeardAgain}.
   */
  @Test
  @Tag("slow")
  void afterTheListenerIsKilledTheSenderGoesQuietAndTheNextListenerGetsTheRest() throws Exception {
    CommandProcess first = listen();
    RecordingRelay relay = relay(first, "none");
    List<String> lines = numbered("payload ", 850);
    CommandProcess sender = send(relay).write(lines.subList(0, 1));
    first.awaitLines(1);
    pace(sender, lines.subList(1, 50), 50);

    first.kill();
    long quietFromNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(6);
    pace(sender, lines.subList(50, 850), 50);
    double quietSeconds = (System.nanoTime() - quietFromNs) / 1e9;
    List<RecordingRelay.Captured> late =
        relay.fromSender().stream().filter(d -> d.atNs() > quietFromNs).toList();
    CommandProcess second = tactus("listen --name b --bind 127.0.0.1:" + first.port());
    sender.endInput().succeeds();
    second.terminate();

    show("%d datagrams in the %.1f s from 6 s after the kill", late.size(), quietSeconds);
    assertThat(late)
        .hasSizeBetween(1, (int) Math.ceil(quietSeconds))
        .noneMatch(d -> d.contains("payload"));
    int resumedAt = lines.indexOf(second.lines().get(0));
    assertThat(resumedAt).isLessThanOrEqualTo(first.lines().size());
    assertThat(second.lines()).isEqualTo(lines.subList(resumedAt, lines.size()));
  }

  @Test
  void aFloodTowardAnAbsentPeerIsPushedBackOnASmallHeapAndReportedOnSigterm() throws Exception {
    CommandProcess sender =
        tactusWith(List.of("-Xmx32m"), Map.of(), "send --name a --peer b=" + silentAddress());
    AtomicInteger megabytes = new AtomicInteger();
    CompletableFuture.runAsync(
        () -> {
          try {
            do {
              sender.write(("x".repeat(99) + "\n").repeat(10_000));
            } while (megabytes.incrementAndGet() < 200);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });

    await().until(() -> sender.err().contains("waiting for b"));
    assertThat(sender.terminate()).isEqualTo(SIGTERM);

    assertThat(megabytes).hasValueLessThan(8);
    assertThat(sender.err())
        .contains("messages failed", "was not delivered")
        .doesNotContain("Error");
  }

  @Test
  void stepsOfTheWallClockExpireNoMessage() throws Exception {
    JsonNode ledger = sendThroughClockSteps("none", 120);

    assertThat(ledger.get("messagesConfirmed").asInt()).isEqualTo(241);
  }

  /** Its short form is {@link #stepsOfTheWallClockExpireNoMessage}. */
  @Test
  @Tag("slow")
  void stepsOfTheWallClockNeitherExpireMessagesNorStallThem() throws Exception {
    JsonNode ledger = sendThroughClockSteps("loss=10%,delay=20ms", 250);

    assertThat(ledger.get("meanWaitMs").asDouble()).isBetween(0.0, 1000.0);
  }

  /**
   * Steps the sender's clock an hour ahead and then an hour behind, and returns its ledger. A step
   * takes effect at the next whole second, when libfaketime reads its file again. That is within
   * 100 lines.
   */
  private JsonNode sendThroughClockSteps(String faults, int linesPerStep) throws Exception {
    Path step = Files.writeString(folder.resolve("step"), "+0");
    Map<String, String> faked =
        Map.of(
            "LD_PRELOAD", libfaketime().toString(),
            "FAKETIME_TIMESTAMP_FILE", step.toString(),
            "FAKETIME_CACHE_DURATION", "0",
            "FAKETIME_DONT_FAKE_MONOTONIC", "1",
            "FAKETIME_FORCE_MONOTONIC_FIX", "0");
    CommandProcess listener = listen();
    RecordingRelay relay = relay(listener, faults);
    Path report = folder.resolve("report.json");
    CommandProcess sender =
        tactusWith(
            List.of("-Xlog:gc+heap+exit:stderr:timemillis"),
            faked,
            "send --name a --deadline 30s --peer b=" + relay.address(),
            "--report",
            report);
    sender.write("first\n");
    listener.awaitLines(1);

    for (String offset : List.of("+1h", "-1h")) {
      Path next = Files.writeString(folder.resolve("next-step"), offset);
      Files.move(next, step, StandardCopyOption.ATOMIC_MOVE);
      pace(sender, numbered(offset, linesPerStep), 100);
    }

    sender.endInput().succeeds();
    listener.awaitLines(1 + 2 * linesPerStep);
    Matcher clockAtExit = Pattern.compile("\\[(\\d+)ms]").matcher(sender.err());
    assertThat(clockAtExit.find()).isTrue();
    assertThat(System.currentTimeMillis() - Long.parseLong(clockAtExit.group(1)))
        .isGreaterThan(3_500_000);
    return json(report).at("/peers/b");
  }

  /**
   * Its short form is {@code OutputPromiseTest.demo}, which allows a busy machine to miss
   * deadlines.
   */
  @Test
  @Tag("slow")
  void theDemoLosesNothing() throws Exception {
    CommandProcess demo = tactus("demo --json");

    demo.succeeds();

    JsonNode result = new ObjectMapper().readTree(demo.lines().get(0));
    assertThat(result.get("delivered").asInt()).isPositive().isEqualTo(result.get("sent").asInt());
    assertThat(List.of(result.get("lost").asInt(), result.get("outOfOrder").asInt()))
        .containsOnly(0);
    assertThat(result.get("phases").findValuesAsText("name"))
        .containsExactly("clean", "loss", "outage", "restart", "flapping");
    assertThat(result.at("/phases/4/requestedHeartbeatMs").asDouble()).isLessThan(500);
  }

  private static Path libfaketime() {
    Optional<Path> library =
        Stream.of("x86_64", "aarch64")
            .map(cpu -> Path.of("/usr/lib/" + cpu + "-linux-gnu/faketime/libfaketimeMT.so.1"))
            .filter(Files::exists)
            .findFirst();
    assumeTrue(
        library.isPresent() || Boolean.parseBoolean(System.getenv("CI")),
        "libfaketime is not installed");
    return library.orElseThrow(() -> new AssertionError("libfaketime is not installed"));
  }
}
