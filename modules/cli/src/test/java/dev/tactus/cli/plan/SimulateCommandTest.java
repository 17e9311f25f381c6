package dev.tactus.cli.plan;

import static dev.tactus.cli.plan.PlanCommandTest.IN_DOUBT;
import static dev.tactus.cli.plan.PlanCommandTest.MORTAL;
import static dev.tactus.cli.plan.Ran.tactus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.model.Protocol;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SimulateCommandTest {
  private static final long SEED = Long.getLong("tactus.seed", 1999);

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + SEED);
  }

  @Test
  void givesTheKeysOfPlanAsMeansWithIntervals() throws Exception {
    JsonNode exact = tactus("plan --json" + MORTAL).json().get("single");
    JsonNode played = tactus("simulate --json" + MORTAL, "--seed", SEED).json().get("single");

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
        tactus("simulate --json --runs 2000" + IN_DOUBT, "--seed", SEED).json().get("single");

    assertThat(single.at("/trivial/wait").asText()).isEqualTo("infinite");
    assertThat(single.at("/sender/sends").asText()).isEqualTo("infinite");
    assertThat(single.at("/heartbeat/sends").isNumber()).isTrue();
  }

  @Test
  void warnsOfCrashesTooRareToBeDrawn() {
    Ran rare = tactus("simulate --runs 100 --alpha-p 0 --alpha-q 0 --beta-p 1e-12 --beta-q 1e-12");

    assertThat(rare.status()).isZero();
    assertThat(rare.err()).contains("early crash");
    assertThat(rare.out()).contains("too long to play");
    assertThat(tactus("simulate --runs 2000" + MORTAL).err()).isEmpty();
  }

  @Test
  void refusesNoRunsAndTooMany() {
    tactus("simulate --runs 0").assertRefusedWith("--runs", "0");
    tactus("simulate --runs 2000000000").assertRefusedWith("limit", "runs");
  }
}
