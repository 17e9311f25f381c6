package dev.tactus.faults.measurements;

import static dev.tactus.faults.measurements.SavedText.assertRefused;
import static dev.tactus.faults.measurements.SavedText.read;
import static dev.tactus.faults.measurements.SavedText.roundTrips;
import static dev.tactus.faults.measurements.SavedText.times;
import static dev.tactus.faults.measurements.SavedText.totals;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OtherToolsTest {
  private static final String FPING =
      """
      [1700000000.03100] far : [0], 64 bytes, 31.0 ms (31.0 avg, 0% loss)
      [1700000000.43300] far : [2], 64 bytes, 33.0 ms (32.0 avg, 33% loss)
      [1700000000.70000] far : [1], timed out (32.0 avg, 33% loss)
      """;
  private static final String MTR =
      """
      Start: 2031-05-06T07:08:09+0000
      HOST: near            Loss%   Snt   Last   Avg  Best  Wrst StDev
        1.|-- 198.51.100.1  60.0%    50    1.0   1.0   1.0   1.0   0.0
        2.|-- ???           100.0    50    0.0   0.0   0.0   0.0   0.0
      """;

  @Test
  void fpingIsReadByProbeOrFromItsList() {
    String summary = "far : xmt/rcv/%loss = 4/2/50%, min/avg/max = 31.0/32.0/33.0";

    assertThat(roundTrips(FPING + summary)).isEqualTo("31 - 33 -");
    assertThat(times(FPING + summary)).isEqualTo("0 200 400 600");
    assertThat(roundTrips(FPING + "far : 31.0 - 33.0 -")).isEqualTo("31 - 33 -");
    assertThat(roundTrips("far : - 31.0 1200")).isEqualTo("- 31 1200");
    assertThat(totals("far :" + " 31.0 -".repeat(5_000))).isEqualTo("5000 of 10000 in 31 ms");
    assertThat(totals(summary)).isEqualTo("2 of 4 in 32 ms");
    assertRefused(FPING + summary.replace("4/2", "4/1"), "line 4: the summary counts");
  }

  @Test
  void fpingsInterimReportsAreNotCountedTwice() {
    String report = "far : xmt/rcv/%%loss = %s/%s/9%%, min/avg/max = 1.00/30.0/90.0~";
    String two = "[07:08:09]~" + report.formatted(10, 9) + "[07:08:19]~" + report.formatted(10, 8);

    assertThat(totals(two)).isEqualTo("17 of 20 in 30 ms");
    assertThat(totals(two + report.formatted(25, 22))).isEqualTo("22 of 25 in 30 ms");
    assertThat(totals(two.replace("10/8", "20/17"))).isEqualTo("17 of 20 in 30 ms");
  }

  @Test
  void fpingsHostsAreKeptApart() {
    String text = "far  : 31.0 - 33.0~near : 1.00 2.00 3.00";

    assertRefused(text, "2 hosts");
    assertThat(roundTrips(read(text, "near"))).isEqualTo("1 2 3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        MTR + "  3.|-- far (198.51.100.4) 6.0%  50   30.0  32.0  29.0  40.0   1.0",
        "HOST: near  Snt Drop Avg~ 1. AS???  198.51.100.1 50 30 1.0~ 2. AS64500 far 50 3 32.0",
        "Mtr_Version,Start_Time,Status,Host,Hop,Ip,Loss%,Snt, ,Last,Avg,~"
            + "MTR.0.95,1700000000,OK,far,1,198.51.100.1,60.00,50,30,1.00,1.00~"
            + "MTR.0.95,1700000000,OK,far,2,198.51.100.4,6.00,50,3,30.00,32.00",
        "|------|~| WinMTR statistics |~|   Host   -   %  | Sent | Recv | Best | Avrg | Wrst | Last |~"
            + "| No response from host -  100 | 10 | 0 | 0 | 0 | 0 | 0 |~"
            + "|   far -    6 |   50 |   47 |   29 |   32 |   40 |   30 |~|______|______|",
        "{\"report\": {\"hubs\": [{\"Loss%\": 60, \"Snt\": 50, \"Avg\": 1},"
            + " {\"Loss%\": 6.0, \"Snt\": 50, \"Avg\": 32.0}]}}"
      })
  void onlyTheLastHopOfMtrCounts(String report) {
    assertThat(totals(report)).isEqualTo("47 of 50 in 32 ms");
    assertThat(totals(report + "~" + report)).isEqualTo("94 of 100 in 32 ms");
  }

  @Test
  void anMtrThatNeverReachedItsHostIsRefused() {
    assertRefused(MTR, "line 4: the last hop never answered");
  }

  @Test
  void irttIsReadAsPrintedOrAsSaved() {
    String printed =
        """
        [Connecting] connecting to far
        seq=1 rtt=850µs rd=400µs sd=450µs ipdv=n/a
        seq=2 rtt=1.2s rd=600ms sd=600ms ipdv=1.2s
           packets sent/received: 4/2 (50.00% loss)
        """;
    String saved =
        """
        $ cat irtt.json
        {"config": {"params": {"interval": 20000000}},
         "stats": {"packets_sent": 2, "packets_received": 1},
         "round_trips": [{"seqno": 0, "lost": "true_down", "delay": {}},
                         {"seqno": 1, "lost": "false", "delay": {"rtt": 31000000}}]}
        $ exit
        """;

    assertThat(roundTrips(printed)).isEqualTo("- 0.85 1200 -");
    assertThat(roundTrips(saved)).isEqualTo("- 31");
    assertThat(times(saved)).isEqualTo("0 20");
    assertThat(read(saved).description())
        .contains("irtt's JSON", "line 1, '$ cat", "line 6, '$ exit");
    assertRefused(saved.replace("received\": 1", "received\": 0"), "the summary counts");
    assertRefused(saved.substring(0, saved.indexOf("31000")), "line 5: not JSON");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [ ID] Interval  Transfer  Bitrate      | iperf3
          {"start": {}, "intervals": []}         | iperf3
          traceroute to far (198.51.100.4)       | is a traceroute
          far is alive (31.0 ms)                 | run fping with -c
          {"name": "a"}                          | is JSON, but not
          0~1~1~5~8~9~9~14~20~21~30~31           | mahimahi
          """)
  void whatHoldsNoRoundTripsIsNamed(String text, String message) {
    assertRefused(text, message);
  }

  @Test
  void mtrsReportMayBeQuotedStampedCutOrRemarkedOn() {
    String header = "HOST: near  Loss% Snt Last Avg Best Wrst StDev~";
    String hop = "  1.|-- far  4.0% 100 31.0 32.0 30.0 1040. 1.0";

    assertThat(totals(header + hop + " <-- loss here")).isEqualTo("96 of 100 in 32 ms");
    assertThat(totals("> " + header + "> " + hop)).isEqualTo("96 of 100 in 32 ms");
    assertThat(totals("07:08:01 " + header + "07:08:01 " + hop)).isEqualTo("96 of 100 in 32 ms");
    assertThat(totals(hop.replace("32.0", "1032."))).isEqualTo("96 of 100 in 1032 ms");
  }
}
