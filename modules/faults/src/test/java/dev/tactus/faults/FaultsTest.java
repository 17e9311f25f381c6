package dev.tactus.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsTest {
  @Test
  void readsEveryKey() {
    assertThat(
            Faults.parse(
                " Loss = 5% ,burst=3,delay=10ms,jitter=500us,duplicate=0.01,reorder=2%,"
                    + "reorder-by=1s,corrupt=1e-3,rate=10mbit,queue=20ms,mtu=1300,seed=-7,"))
        .isEqualTo(
            Faults.NONE
                .withLoss(0.05)
                .withBurst(3)
                .withDelay(Duration.ofMillis(10))
                .withJitter(Duration.ofNanos(500_000))
                .withDuplicate(0.01)
                .withReorder(0.02)
                .withReorderBy(Duration.ofSeconds(1))
                .withCorrupt(0.001)
                .withRate(10_000_000)
                .withQueue(Duration.ofMillis(20))
                .withMtu(1300)
                .withSeed(-7));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "none",
        "loss=5%,delay=10ms,jitter=2ms,seed=1",
        "loss=0.07%,burst=2.5,reorder=25ms,rate=56kbit",
        "delay=1.5s,duplicate=100%,reorder=3%,reorder-by=0.000001ms,corrupt=2%,queue=0ms,mtu=576"
      })
  void writesWhatItRead(String list) {
    assertThat(Faults.parse(list)).hasToString(list);
  }

  @ParameterizedTest
  @CsvSource({"1mbit,1000000", "1Mbps,1000000", "1MB/s,8000000", "2.5kbit/s,2500", "3kbyte,24000"})
  void tellsBitsFromBytes(String rate, long bitsPerSecond) {
    assertThat(Faults.parse("rate=" + rate).rate()).isEqualTo(bitsPerSecond);
  }

  @Test
  void seedAloneIsNoFault() {
    assertThat(Faults.parse("").isNone()).isTrue();
    assertThat(Faults.parse("seed=4,burst=2").isNone()).isTrue();
    assertThat(Faults.parse("mtu=1200").isNone()).isFalse();
  }

  @Test
  void traceMayHaveCommaInItsName(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a,b.txt"), "20\n30\n");
    Faults faults = Faults.parse("trace=" + file + ",seed=2");
    assertThat(faults.trace().orElseThrow().samples()).hasSize(2);
    assertThat(Faults.parse(faults.toString())).isEqualTo(faults);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          los=5%                     | there is no fault 'los'
          loss=5                     | loss must be a probability
          loss=NaN                   | loss must be a probability
          loss=0,5%                  | but one is '5%'
          loss=1%,loss=2%            | given twice
          delay=10                   | delay must be a time such as 10ms
          delay=-1ms                 | delay must be a time of 0 or more
          delay=1e99h                | at most a year
          burst=0.5                  | burst must be a mean length
          rate=10                    | rate must be a rate
          mtu=70000                  | mtu must be 1 to 65,535
          seed=x                     | seed must be a whole number
          reorder=5ms,reorder-by=1ms | both give a time
          trace=no-such-file         | no-such-file: no such file
          """)
  void namesWhatIsWrong(String list, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Faults.parse(list))
        .withMessageContaining(message);
  }
}
