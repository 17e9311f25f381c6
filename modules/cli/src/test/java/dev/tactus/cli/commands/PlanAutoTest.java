package dev.tactus.cli.commands;

import static dev.tactus.cli.CommandResult.execute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanAutoTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--tau 50ms --gamma 5% --sigma 50/s --prices metered --size 64",
        "--tau 10ms --gamma 20% --sigma 20/s --prices realtime --size 300",
        "--tau 100ms --gamma 2% --sigma 10/s --prices balanced --size 3000"
      })
  void predictsTheCostAndTheBytesOfTheRealProtocol(String link) throws Exception {
    JsonNode auto = execute("plan --json " + link).json().get("auto");
    JsonNode real = execute("simulate --real --json --duration 200s " + link).json().get("real");
    double ipBytes = real.get("bytes").asDouble() + 28 * real.get("datagrams").asDouble();

    assertThat(auto.get("costPerMessage").asDouble())
        .isCloseTo(real.get("costPerMessage").asDouble(), withinPercentage(15));
    assertThat(auto.get("ipBytesPerDay").asDouble())
        .isCloseTo(ipBytes * 86_400 / 200, withinPercentage(25));
  }

  @Test
  void autoComesFirstAndSaysWhenTheLinkLimitsIt() {
    String out =
        execute(
                "plan --tau 40ms --gamma 5% --sigma 90/s --size 200 --link-rate 256kbit --c-wait 10")
            .out();

    assertThat(out.indexOf("  auto ")).isPositive().isLessThan(out.indexOf("  sender "));
    assertThat(out).contains("as the link carries only 256 kbit/s", "GB");
  }

  @Test
  void aLoadThatDoesNotFitHasNoFiniteCost() throws Exception {
    JsonNode auto =
        execute("plan --json --sigma 100/s --size 1kB --link-rate 64kbit").json().get("auto");

    assertThat(auto.get("costPerMessage").asText()).isEqualTo("infinite");
    assertThat(auto.get("reason").asText()).contains("cannot carry");
  }

  @Test
  void aRareMessagePaysForTheHeartbeatsOfItsDay() throws Exception {
    JsonNode auto = execute("plan --json --sigma 1/1d").json().get("auto");

    assertThat(auto.get("datagramsPerMessage").asDouble())
        .isCloseTo(2 * 86_400 / 2.25, withinPercentage(1));
  }

  @Test
  void findsThePriceThatKeepsTheTailUnderALimit() throws Exception {
    String link = " --json --tau 20ms --gamma 5% --sigma 50/s";
    JsonNode found = execute("plan --p99 30ms" + link).json().get("p99");
    double price = found.get("cWait").asDouble();
    String real = "simulate --real --seed 2" + link + " --c-wait ";

    assertThat(found.get("met").asBoolean()).isTrue();
    assertThat(execute(real + price).json().at("/real/p99WaitMs").asDouble()).isLessThan(30);
    assertThat(execute(real + price / 5).json().at("/real/p99WaitMs").asDouble()).isGreaterThan(30);
  }

  @Test
  void theBytesBesideTheTailAreThoseOfTheGivenRate() throws Exception {
    String link = " --json --gamma 0 --sigma 1/h --size 10kB";
    JsonNode found = execute("plan --p99 1h" + link).json().get("p99");
    JsonNode auto = execute("plan --c-wait " + found.get("cWait") + link).json().get("auto");
    assertThat(found.get("ipBytesPerDay")).isEqualTo(auto.get("ipBytesPerDay"));
  }

  @ParameterizedTest
  @CsvSource({
    "--p99 5ms, delay of 10 ms",
    "--p99 1s --size 1MB, up to 100 kB",
    "--p99 1s --gamma 1, carry the load",
    "--size 1GB, at most 16MiB",
    "--size big, such as 65536",
    "--link-rate 256, --link-rate",
    "--link-rate 0kbit, --link-rate"
  })
  void refusesWithTheCause(String flags, String cause) {
    execute("plan " + flags).assertRefusedWith(cause);
  }
}
