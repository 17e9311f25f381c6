package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.tactus.model.Prices;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

class BudgetTest extends SocketTest {
  private static final Budget SMALL = Budget.perDay(1_000_000);

  @ParameterizedTest
  @CsvSource({
    "50MB/month, 50000000, 744, 50MB/month",
    "' 1.5 mib / DAY ', 1572864, 24, 1.572864MB/day",
    "200kB per hour, 200000, 1, 200kB/hour",
    "40000B/hour, 40000, 1, 40kB/hour"
  })
  void itIsReadAsPeopleWriteIt(String text, long bytes, int hours, String written) {
    Budget budget = Budget.parse(text);
    assertThat(budget.bytes()).isEqualTo(bytes);
    assertThat(budget.period()).isEqualTo(Duration.ofHours(hours));
    assertThat(budget).hasToString(written).isEqualTo(Budget.parse(written));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "50", "50MB", "50/month", "50MB/week", "-5MB/day", "5Mbit/day", "1,5MB/day"})
  void oneWithoutAUnitOrAPeriodIsRefused(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Budget.parse(text))
        .withMessageEndingWith("as in 50MB/month, but is '" + text + "'");
  }

  @ParameterizedTest
  @CsvSource({"0B/hour, 40kB/hour", "40kB/day, 44kB/day", "500kB/month, 794kB/month"})
  void oneThatIsTooSmallIsRefusedWithTheLeastThatWorks(String text, String least) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Budget.parse(text))
        .withMessageContainingAll(text, "too small for a handshake", "the least is " + least);
    assertThat(Budget.parse(least)).hasToString(least);
  }

  @Test
  void aStatedDetectionTimeThatItCannotPayForIsRefusedWithBothFigures() {
    NodeBuilder builder = Node.builder("a").budget(SMALL).detectWithin(Duration.ofSeconds(5));
    assertThatIllegalArgumentException()
        .isThrownBy(builder::check)
        .withMessage(
            "the detection time of 5 s takes 6.15MB for heartbeats, and the budget is 1MB/day;"
                + " it allows 38 s or longer");
    builder.detectWithin(Duration.ofSeconds(38)).check();
    assertThatIllegalArgumentException()
        .isThrownBy(builder.heartbeat(Duration.ofSeconds(1))::check)
        .withMessageContainingAll("heartbeat period of 1 s", "17.1 s or longer");
  }

  @Test
  void itSlowsTheHeartbeatsOfBothEndsAndWarnsOfNats() {
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    Logger logger = (Logger) LoggerFactory.getLogger("dev.tactus.internal.RunningNode");
    logger.setLevel(Level.WARN);
    log.start();
    logger.addAppender(log);
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").budget(SMALL), b);
    logger.detachAppender(log);
    logger.setLevel(null);

    assertThat(log.list).singleElement().asString().contains("92.2 s apart", "NAT");
    Awaitility.await()
        .until(() -> b.ledger("a").filter(page -> page.heartbeatPeriodMs() > 92_000).isPresent());
    Awaitility.await().until(() -> a.ledger("b").orElseThrow().heartbeatPeriodMs() > 92_000);
  }

  @Test
  void whatIsSpentShowsInTheLedgerAndTheMeters() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").budget(SMALL).meterRegistry(registry), b);
    b.subscribe("c", message -> {});
    a.send("b", "c", new byte[20_000]).join();

    assertThat(a.ledger().budgetSpentBytes().orElseThrow()).isBetween(20_000L, 100_000L);
    assertThat(a.ledger().budgetForecastBytes()).hasValue(SMALL.bytes());
    assertThat(a.ledger().toJson()).contains("\"budgetPeriodMs\": 86400000");
    assertThat(registry.get("tactus.budget.bytes").gauge().value()).isEqualTo(1e6);
    assertThat(b.ledger().budgetSpentBytes()).isEmpty();
  }

  @Test
  void aMessageThatItCouldNeverCarryFailsAtOnce() throws IOException {
    Budget budget = Budget.parse("50MB/month");
    Node a =
        start(Node.builder("a").peer("b", silentAddress()).budget(budget).prices(Prices.METERED));
    assertThat(catchThrowable(() -> a.send("b", "c", new byte[3_000_000]).join()))
        .cause()
        .isInstanceOfSatisfying(
            SendException.class,
            failure -> assertThat(failure.reason()).isEqualTo(SendException.Reason.TOO_LARGE))
        .hasMessageContainingAll("3000000 bytes", "budget", "is 2138056");
  }
}
