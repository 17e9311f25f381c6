package dev.tactus.cli.commands;

import static dev.tactus.cli.CommandResult.execute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.cli.CommandResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanCommandTest {
  static final String BOTH_CRASH =
      " --tau 5 --gamma 0.1 --alpha-p 0 --alpha-q 0 --beta-p 0.01 --beta-q 0.02 --delta 3";
  static final String MAY_CRASH =
      " --tau 4 --gamma 0.05 --alpha-p 0.5 --alpha-q 0.5 --beta-p 0.02 --beta-q 0.01 --delta 8";

  @Test
  void givesExactCostsBesideThePapers() throws Exception {
    JsonNode sender = execute("plan --json --c-wait 2" + BOTH_CRASH).json().at("/single/sender");

    assertThat(sender.get("wait").asDouble()).isCloseTo(4.83759132, within(1e-7));
    assertThat(sender.get("sends").asDouble()).isCloseTo(10.5775959, within(1e-7));
    assertThat(sender.get("cost").asDouble()).isCloseTo(20.2527785, within(1e-6));
    assertThat(sender.at("/firstOrder/cost").asDouble()).isCloseTo(22, within(1e-9));
    assertThat(sender.at("/firstOrder/error/cost").asDouble()).isCloseTo(0.08627, within(1e-5));
  }

  @Test
  void namesInfiniteCostsAndTheNeedForHeartbeats() throws Exception {
    JsonNode plan = execute("plan --json" + MAY_CRASH).json();

    assertThat(plan.at("/single/sender/sends").asText()).isEqualTo("infinite");
    assertThat(plan.at("/single/sender/meetsS2").asBoolean()).isTrue();
    assertThat(plan.at("/single/sender/meetsS3").asBoolean(true)).isFalse();
    assertThat(plan.at("/repeated/needsHeartbeats").asBoolean()).isTrue();
    assertThat(execute("plan" + MAY_CRASH).out()).contains("Theorem 3.2", "use heartbeat");
  }

  @Test
  void unitsMeanWhatBareNumbersDo() throws Exception {
    JsonNode bare =
        execute("plan --json --tau 50 --gamma 0.05 --sigma 0.2 --c-wait 0.05 --beta-p 5e-4").json();

    assertThat(bare.at("/repeated/bestDelta").asLong()).isEqualTo(100);
    assertThat(bare.at("/repeated/bestCost").asDouble()).isCloseTo(7.72583102, within(1e-7));
    assertThat(
            execute("plan --json --tau 0.05S --gamma 5% --sigma 200/s --c-wait 0.05 --beta-p 1/2s")
                .json())
        .isEqualTo(bare);
  }

  @Test
  void endsWithOneSentenceOfAdvice() {
    assertThat(execute("plan --tau 10 --gamma 0 --sigma 0.1 --c-wait 0.1").out().strip())
        .endsWith(
            "For one message, use sender (cost 3); with heartbeats for this stream,"
                + " send a heartbeat every 20 ms (cost 4.45 per message).");
  }

  @Test
  void saysWhichProtocolWinsAtWhichPrices() throws Exception {
    JsonNode winners = execute("plan --json" + BOTH_CRASH).json().get("winners");
    double edge = (10.5775959 - 5.41734176) / (8.97899975 - 4.83759132);

    assertThat(winners.findValuesAsText("protocol"))
        .containsExactly("trivial", "heartbeat", "sender");
    assertThat(winners.at("/2/fromRatio").asDouble()).isCloseTo(edge, within(1e-6));
  }

  @Test
  void showsThatABestPeriodOnAJumpBearsNoMoreDelay() throws Exception {
    JsonNode delay =
        execute("plan --json --tau 50 --gamma 5% --sigma 0.2 --c-wait 0.05")
            .json()
            .at("/robustness/delta/tau");

    assertThat(delay.at("/best/0").asDouble()).isCloseTo(49.5, within(1e-6));
    assertThat(delay.at("/best/1").asDouble()).isCloseTo(50, within(1e-6));
    assertThat(delay.at("/ifHigher/value").asDouble()).isEqualTo(100);
    assertThat(execute("plan --tau 50 --sigma 0.2 --c-wait 0.05").out()).contains("on a jump");
    assertThat(execute("plan --tau 10 --sigma 0.01 --c-wait 0.1").out())
        .doesNotContain("on a jump");
  }

  @Test
  void saysWhenToGiveUp() throws Exception {
    JsonNode choice =
        execute("plan --json --benefit 40 --arrivals 5=0.5,15ms=30%,0.06s=0.1")
            .json()
            .get("waitOrLeave");

    assertThat(choice.get("leaveAt").asDouble()).isEqualTo(15);
    assertThat(choice.get("utility").asDouble()).isCloseTo(22, within(1e-9));
  }

  @Test
  void pricesWaitingExponentially() throws Exception {
    JsonNode costs =
        execute("plan --json --tau 3 --gamma 0.25 --delta 1 --exponential 2")
            .json()
            .get("exponential");

    assertThat(costs.at("/protocols/sender/cost").asDouble()).isCloseTo(12, within(1e-9));
    assertThat(costs.at("/protocols/sender/finiteBelow").asDouble()).isCloseTo(4, within(1e-9));
    assertThat(costs.at("/protocols/receiver-heartbeat/cost").asText()).isEqualTo("infinite");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--gamma 1",
        "--gamma 0.99999",
        "--tau 0 --gamma 0",
        "--c-wait 0",
        "--c-send 0",
        "--c-send 0 --c-wait 0",
        "--c-send 1e308 --c-wait 1e308",
        "--sigma 1e-300",
        "--alpha-p 0 --alpha-q 0 --beta-p 1 --beta-q 0",
        "--alpha-p 0 --alpha-q 0 --beta-p 1e-12 --beta-q 1e-12",
        "--alpha-q 0 --delta 1e12",
      })
  void answersAtTheEdgesOfItsInputs(String flags) throws Exception {
    CommandResult text = execute("plan --robustness --exponential 2 " + flags);

    assertThat(execute("plan --json --exponential 2 " + flags).json().toString())
        .doesNotContain("NaN", "Infinity");
    assertThat(text.status()).as(text.err()).isZero();
    assertThat(text.out()).contains("receiver-heartbeat").doesNotContain("NaN");
  }

  @ParameterizedTest
  @CsvSource({
    "--gamma, 1.5",
    "--gamma, 150%",
    "--gamma, NaN",
    "--gamma, '0,05'",
    "--alpha-p, -0.1",
    "--beta-q, 2/ms",
    "--tau, -5",
    "--tau, -5ms",
    "--tau, 5%",
    "--tau, 1e10",
    "--tau, 10parsecs",
    "--delta, 0",
    "--delta, 2.5",
    "--sigma, 0",
    "--sigma, 1.5",
    "--sigma, 5/week",
    "--c-wait, -1",
    "--c-send, 1e999",
    "--exponential, 1",
    "--arrivals, 5"
  })
  void refusesAValueByItsFlag(String flag, String value) {
    execute("plan", flag, value).assertRefusedWith(flag, "'" + value + "'");
  }

  @Test
  void refusesHalfAQuestionAboutWaiting() {
    execute("plan --benefit 5").assertRefusedWith("--arrivals");
    execute("plan --arrivals 5=1").assertRefusedWith("--benefit");
    execute("plan --benefit 5 --arrivals 5=1,6=0.5").assertRefusedWith("--arrivals", "1.5");
  }
}
