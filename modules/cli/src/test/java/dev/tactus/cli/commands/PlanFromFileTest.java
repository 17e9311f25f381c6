package dev.tactus.cli.commands;

import static dev.tactus.cli.CommandResult.execute;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class PlanFromFileTest {
  static final String REPORT =
      """
      {"peers": {
        "b": {"state": "up", "oneWayDelayMs": 12.5,
          "lossOut": 0.19, "lossIn": 0.0}}}
      """;
  private static final String PING =
      """
      PING 192.0.2.1 (192.0.2.1) 56(84) bytes of data.
      64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=20.0 ms
      64 bytes from 192.0.2.1: icmp_seq=2 ttl=57 time=900 ms
      64 bytes from 192.0.2.1: icmp_seq=4 ttl=57 time=22.0 ms

      --- 192.0.2.1 ping statistics ---
      4 packets transmitted, 3 received, 25% packet loss, time 3004ms
      """;

  @TempDir Path folder;

  static Stream<Arguments> savedReports() {
    return Stream.of(
        arguments(REPORT, UTF_8),
        arguments("\uFEFF" + REPORT, UTF_8),
        arguments(REPORT, UTF_16),
        arguments("\uFEFF" + REPORT.replace("\n", "\r\n"), UTF_16LE),
        arguments(REPORT, UTF_16LE),
        arguments(REPORT.toUpperCase(Locale.ROOT), UTF_8),
        arguments(REPORT.replace("12.5", "\"12.5\"").replace("0.0}", "0.0,}"), UTF_8),
        arguments("HTTP/1.1 200 OK\r\ncontent-type: application/json\r\n\r\n" + REPORT, UTF_8),
        arguments("Monday's run\n\n" + REPORT + "\n$ exit\n", UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedReports")
  void readsAReportHoweverItWasSaved(String text, Charset charset) throws Exception {
    Path file = Files.write(folder.resolve("report"), text.getBytes(charset));

    JsonNode inputs = execute("plan --json --from", file).json().get("inputs");

    assertThat(inputs.get("tau").asDouble()).isEqualTo(12.5);
    assertThat(inputs.get("gamma").asDouble()).isCloseTo(0.1, within(1e-12));
  }

  @Test
  void asksWhichOfSeveralPeers() throws Exception {
    Path file = save(REPORT.replace("\"b\"", "\"a\": {\"state\": \"connecting\"}, \"b\""));

    execute("plan --from", file).assertRefusedWith("--peer", "a, b");
    execute("plan --peer c --from", file).assertRefusedWith("no peer c");
    execute("plan --peer a --from", file).assertRefusedWith("still connecting");
    assertThat(execute("plan --peer b --from", file).out()).contains("12.5 ms each way");
  }

  @Test
  void namesWhatIsWrongWithAReport() throws Exception {
    execute("plan --from", save("title\n" + REPORT.replace("0.19", "0,19")))
        .assertRefusedWith("line 4");
    execute("plan --from", save(REPORT.substring(0, 40))).assertRefusedWith("line 2");
    execute("plan --from", save(REPORT.replace("0.19", "1.5"))).assertRefusedWith("lossOut", "1.5");
    execute("plan --from", save(REPORT.replace("12.5", "null"))).assertRefusedWith("oneWayDelayMs");
    execute("plan --from", save(REPORT + REPORT)).assertRefusedWith("more than one report");
    execute("plan --from", save("{}")).assertRefusedWith("peers");
    execute("plan --from", folder.resolve("absent")).assertRefusedWith("absent", "no such file");
  }

  @Test
  void takesHalfTheMedianRoundTripAndSplitsTheLossBetweenDirections() throws Exception {
    JsonNode inputs = execute("plan --json --from", save(PING)).json().get("inputs");

    assertThat(inputs.get("tau").asDouble()).isEqualTo(11);
    assertThat(inputs.get("gamma").asDouble()).isCloseTo(1 - Math.sqrt(0.75), within(1e-12));
  }

  @Test
  void takesTheMeanOfASummaryAndTheHostThatIsNamed() throws Exception {
    String line = "%s : xmt/rcv/%%loss = 100/81/19%%, min/avg/max = 1.00/%s/90.0\n";
    Path file = save(line.formatted("near", 4) + line.formatted("far", 30));

    JsonNode inputs = execute("plan --json --peer far --from", file).json().get("inputs");

    assertThat(inputs.get("tau").asDouble()).isEqualTo(15);
    assertThat(inputs.get("gamma").asDouble()).isCloseTo(0.1, within(1e-12));
    assertThat(inputs.get("measured").asText()).contains("100 probes, 19 unanswered", "fping");
    execute("plan --from", file).assertRefusedWith("'near', 'far'", "--peer");
  }

  @Test
  void aFlagOutranksTheFile() throws Exception {
    JsonNode inputs = execute("plan --json --gamma 2% --from", save(PING)).json().get("inputs");

    assertThat(inputs.get("tau").asDouble()).isEqualTo(11);
    assertThat(inputs.get("gamma").asDouble()).isEqualTo(0.02);
  }

  @Test
  void givesUpOnAnswersAsTheRoundTripsSuggest() throws Exception {
    JsonNode choice =
        execute("plan --json --benefit 100 --from", save(PING)).json().get("waitOrLeave");

    assertThat(choice.get("leaveAt").asDouble()).isEqualTo(22);
    assertThat(choice.get("chanceOfAnswer").asDouble()).isEqualTo(0.5);
  }

  @Test
  void namesTheLineOfAnUnreadableRow() throws Exception {
    execute("plan --from", save("time_ms,rtt_ms\n0,20\n10,21\n20,2x1\n30,20\n"))
        .assertRefusedWith("line 4");
  }

  private Path save(String text) throws IOException {
    return Files.writeString(folder.resolve("saved.txt"), text);
  }
}
