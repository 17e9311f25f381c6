package dev.tactus.cli.commands;

import static dev.tactus.cli.CommandResult.execute;
import static dev.tactus.cli.commands.PlanCommandTest.BOTH_CRASH;
import static dev.tactus.cli.commands.PlanCommandTest.MAY_CRASH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.cli.CommandResult;
import dev.tactus.model.Protocol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulateCommandTest {
  private static final long SEED = Long.getLong("tactus.seed", 1999);

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + SEED);
  }

  @Test
  void givesTheKeysOfPlanAsMeansWithIntervals() throws Exception {
    JsonNode exact = execute("plan --json" + BOTH_CRASH).json().get("single");
    JsonNode played = execute("simulate --json" + BOTH_CRASH, "--seed", SEED).json().get("single");

    for (Protocol protocol : Protocol.values()) {
      JsonNode means = played.get(protocol.label());
      for (String key : List.of("wait", "sends", "cost")) {
        JsonNode interval = means.get("interval95").get(key);
        assertThat(means.get(key).asDouble())
            .isCloseTo(exact.get(protocol.label()).get(key).asDouble(), withinPercentage(5))
            .isBetween(interval.get(0).asDouble(), interval.get(1).asDouble());
      }
    }
  }

  @Test
  void aRunThatNeverEndsMakesTheMeanInfinite() throws Exception {
    JsonNode single =
        execute("simulate --json --runs 2000" + MAY_CRASH, "--seed", SEED).json().get("single");

    assertThat(single.at("/trivial/wait").asText()).isEqualTo("infinite");
    assertThat(single.at("/sender/sends").asText()).isEqualTo("infinite");
    assertThat(single.at("/heartbeat/sends").isNumber()).isTrue();
  }

  @Test
  void warnsOfCrashesTooRareToBeDrawn() {
    CommandResult rare =
        execute("simulate --runs 100 --alpha-p 0 --alpha-q 0 --beta-p 1e-12 --beta-q 1e-12");

    assertThat(rare.status()).isZero();
    assertThat(rare.err()).contains("early crash");
    assertThat(rare.out()).contains("too long to simulate");
    assertThat(execute("simulate --runs 2000" + BOTH_CRASH).err()).isEmpty();
  }

  @Test
  void theRealProtocolWaitsOneDelayOnACleanLinkAndBillsWhatItCounted() throws Exception {
    JsonNode real =
        execute(
                "simulate --real --json --faults delay=15ms --rate 50 --prices realtime --duration 10s",
                "--seed",
                SEED)
            .json()
            .get("real");
    double messages = real.get("messages").asDouble();
    double sending = real.get("datagrams").asDouble() + 0.001 * real.get("bytes").asDouble();

    assertThat(messages).isCloseTo(500, withinPercentage(25));
    assertThat(real.get("undelivered").asLong(-1)).isZero();
    assertThat(real.get("meanWaitMs").asDouble()).isBetween(15.0, 16.0);
    assertThat(real.get("costPerMessage").asDouble())
        .isCloseTo(
            sending / messages + 10 * real.get("meanWaitMs").asDouble(), withinPercentage(1e-6));
  }

  @Test
  void theModelsFlagsDescribeTheSameRealRunAsANodesFlags() throws Exception {
    String run = "simulate --real --json --strategy heartbeat --duration 5s ";

    JsonNode real =
        execute(run + "--faults loss=5%,delay=10ms --rate 20/s --heartbeat 40ms").json();

    assertThat(real)
        .isEqualTo(execute(run + "--gamma 0.05 --tau 10 --sigma 0.02 --delta 40").json());
    assertThat(real.at("/real/requestedHeartbeatMs").asDouble()).isEqualTo(40);
  }

  @Test
  void aDeadLinkIsReportedAndNotHidden() {
    assertThat(execute("simulate --real --gamma 1 --duration 5s").out())
        .contains("had not arrived");
  }

  @Test
  void replaysATraceToItsEndOrSaysThatItDidNot(@TempDir Path folder) throws Exception {
    Path trace = folder.resolve("late-outage.csv");
    Files.writeString(trace, "time_s,rtt_ms\n0,20\n40,20\n80,8000\n100,20\n120,20\n");
    String command = "simulate --real --rate 2 --seed " + SEED + " --faults";

    JsonNode result = execute(command, "trace=" + trace, "--json").json();

    assertThat(result.at("/inputs/durationMs").asLong()).isEqualTo(150_000);
    assertThat(result.at("/real/p99WaitMs").asDouble()).isGreaterThan(4_000);
    assertThat(execute(command, "trace=" + trace, "--duration", "30s").out())
        .contains("Only 30 s of the trace's 150 s");
  }

  @Test
  void twoLinksWhoseOutagesDifferBeatEachAlone(@TempDir Path folder) throws Exception {
    String up = "20\n".repeat(12);
    String down = "lost\n".repeat(3);
    Path one = Files.writeString(folder.resolve("one,1.csv"), "rtt\n" + up + down + up + up);
    Path other = Files.writeString(folder.resolve("other.csv"), "rtt\n" + up + up + down + up);
    String command = "simulate --real --rate 20 --warm-up 2s --duration 35s --link";
    String first = "one=trace=" + one;
    String second = "other=C-Send=3,trace=" + other;

    JsonNode result = execute(command, first, "--link", second, "--json").json();

    assertThat(result.at("/real/p99WaitMs").asDouble()).isLessThan(200);
    assertThat(result.get("links"))
        .hasSize(2)
        .allMatch(link -> link.at("/alone/p99WaitMs").asDouble() > 2_000);
    JsonNode dear = result.at("/links/1");
    assertThat(dear.get("sendingCost").asDouble())
        .isCloseTo(
            3 * dear.get("datagrams").asDouble() + 0.001 * dear.get("bytes").asDouble(),
            withinPercentage(0.01));
    assertThat(execute(command, first, "--link", second).out())
        .contains("one alone", "other alone", "less for each message than");
  }

  @Test
  void refusesALinkThatIsMalformedRepeatedOrBesideFaults() {
    execute("simulate --link a=none").assertRefusedWith("--link needs --real");
    execute("simulate --real --link loss=5%").assertRefusedWith("--link", "NAME=FAULTS");
    execute("simulate --real --link a=none --link a=none").assertRefusedWith("--link", "twice");
    execute("simulate --real --link a=c-byte=-1").assertRefusedWith("--link", "-1");
    execute("simulate --real --link a=c-send=1,c-send=2").assertRefusedWith("c-send", "twice");
    execute("simulate --real --link a=speed=1").assertRefusedWith("--link: a", "speed");
    execute("simulate --real --link a=none --faults loss=1%").assertRefusedWith("--faults");
  }

  @Test
  void refusesFlagsThatWouldHaveNoEffectOrAreOutOfRange() {
    execute("simulate --faults loss=5%").assertRefusedWith("--faults needs --real");
    execute("simulate --real --alpha-p 0").assertRefusedWith("--alpha-p", "--real");
    execute("simulate --real --faults loss=5% --tau 3").assertRefusedWith("--tau", "--faults");
    execute("simulate --real --faults loss=150%").assertRefusedWith("--faults", "150%");
    execute("simulate --real --strategy trivial").assertRefusedWith("--strategy", "trivial");
    execute("simulate --real --size -1").assertRefusedWith("--size", "-1");
    execute("simulate --real --rate 1e6").assertRefusedWith("limit");
  }

  @Test
  void refusesNoRunsAndTooMany() {
    execute("simulate --runs 0").assertRefusedWith("--runs", "0");
    execute("simulate --runs 2000000000").assertRefusedWith("limit", "runs");
  }
}
