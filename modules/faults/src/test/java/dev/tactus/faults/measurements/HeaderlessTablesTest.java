package dev.tactus.faults.measurements;

import static dev.tactus.faults.measurements.SavedText.assertRefused;
import static dev.tactus.faults.measurements.SavedText.roundTrips;
import static dev.tactus.faults.measurements.SavedText.times;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderlessTablesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "07:08:01,31~07:08:02,~07:08:03,33",
        "Office to depot~1700000000,31~1700000001,~1700000002,33",
        "1700000000;31,0;~1700000001;;~1700000002;33,0;",
        "31,1700000000~,1700000001~33,1700000002",
        "192.0.2.7,31~192.0.2.7,~192.0.2.7,33",
        "2031-05-13 07:08:01,far.test,31~2031-05-13 07:08:02,far.test,timeout~2031-05-13 07:08:03,far.test,33",
        "2031-05-13,07:08:01,31,OK~2031-05-13,07:08:02,0,FAIL~2031-05-13,07:08:03,33,OK",
        "07:08:01,Success,31~07:08:02,TimedOut,0~07:08:03,Success,33",
        "Tue May 13 07:08:01 UTC 2031 31~Tue May 13 07:08:02 UTC 2031~Tue May 13 07:08:03 UTC 2031 33",
        "07:08:01,250 - 31 ms~07:08:02,250 - Request timed out~07:08:03,250 - 33 ms",
        "[1700000000.5] time=31 ms~[1700000001.5]~[1700000002.5] time=33 ms",
        "sep=,~Report,~,~2031-05-13T07:08:01Z,31~2031-05-13T07:08:02Z,~2031-05-13T07:08:03Z,33",
        "0 31~1 lost~5 33",
        "1 NEAR  192.0.2.7  31  32 Success~2 NEAR  *  0  * TimedOut~3 NEAR  192.0.2.7  33  32 Success"
      })
  void columnsAreKnownByWhatTheyHold(String table) {
    assertThat(roundTrips(table)).isEqualTo("31 - 33");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1700000000,~1700000001,31.5 | - 31.5
          *~31                        | - 31
          time=31 ms~time=33 ms       | 31 33
          07:08:01 31~07:08:04 2031   | 31 2031
          07:08:01,131~07:08:02,133   | 131 133
          NEAR  far  192.0.2.7  32  31~NEAR  far  192.0.2.7  32  33 | 31 33
          """)
  void readsTheRoundTrips(String table, String expected) {
    assertThat(roundTrips(table)).isEqualTo(expected);
  }

  @Test
  void aLogsStampsAreItsTimes() {
    assertThat(times("07:08:01.250: 31 ms~07:08:01.500: 33 ms")).isEqualTo("0 250");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          31.2 57~32.5 57~30.1 57                | either may be the round trip
          1,31.2~3,33.1~4,32.0~5,32.5            | sequence numbers with a gap for each loss
          1700000000,1~1700000001,0~1700000002,1 | only whether the host was up
          1,OK~2,OK~3,FAIL                       | rises evenly
          time,speed~1700000000,31~1700000001,33 | found neither
          Speed of downloads~31~33               | found neither
          07:08:01,31,57~07:08:02,33,57          | found neither
          """)
  void whatIsAmbiguousIsRefusedWithItsCause(String table, String message) {
    assertRefused(table, message);
  }
}
