package dev.tactus.cli.promise;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.cli.CommandResult;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Files as a release wrote or read them. They are never to be changed. */
class SavedFilesPromiseTest {
  /** It has each event and key, and each of its channels is named for what happens on it. */
  @Test
  void aHistoryOfFormatOneGetsTheSameVerdict() throws IOException {
    CommandResult result =
        CommandResult.execute("chaos check --json", PromisedNames.FOLDER.resolve("history-1"));
    JsonNode json = new ObjectMapper().readTree(result.out());

    assertThat(json.path("findings"))
        .extracting(finding -> finding.path("kind").asText() + " " + finding.path("id").asText())
        .containsExactlyInAnyOrder(
            "lost a/r1/b/lost/1",
            "duplicated a/r1/b/duplicated/1",
            "reordered a/r1/b/reordered/1",
            "invented a/r1/b/invented/1",
            "falsely confirmed a/r1/b/unseen/1",
            "falsely failed a/r1/b/refused/1",
            "sent to a dead peer a/r1/b/stored/1");
    assertThat(Stream.of("sent", "stored", "repeated").map(key -> json.path(key).asInt()))
        .isEqualTo(List.of(10, 1, 1));
  }

  /** It has each event and key that format 2 added. */
  @Test
  void aHistoryOfFormatTwoGetsTheSameVerdict() throws IOException {
    CommandResult result =
        CommandResult.execute("chaos check --json", PromisedNames.FOLDER.resolve("history-2"));
    JsonNode json = new ObjectMapper().readTree(result.out());

    assertThat(json.path("findings"))
        .extracting(finding -> finding.path("kind").asText() + " " + finding.path("id").asText())
        .containsExactlyInAnyOrder(
            "invented a/r1/b/wrong-reply/1",
            "falsely confirmed a/r1/b/early/1",
            "falsely failed a/r1/b/expired-early/1",
            "queued over the limit a/r1/b");
    assertThat(Stream.of("sent", "failed", "replaced", "undecided").map(json::path))
        .extracting(JsonNode::asInt)
        .containsExactly(13, 6, 1, 1);
  }

  @Test
  void aScenarioWithEveryKeyIsRead() {
    CommandResult result =
        CommandResult.execute(
            "chaos run --dry-run", PromisedNames.FOLDER.resolve("scenario-1.yaml"));

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).contains("loss=20%", "kill", "restart", "pause");
  }

  @Test
  void aReportStillDescribesItsLink() throws IOException {
    JsonNode plan =
        CommandResult.execute("plan --json --from", PromisedNames.FOLDER.resolve("report-1.json"))
            .json();

    assertThat(plan.at("/inputs/tau").asDouble()).isEqualTo(12.5);
    assertThat(plan.at("/inputs/gamma").asDouble()).isEqualTo(0.25);
  }
}
