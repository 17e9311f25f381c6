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

class ProbeTablesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "rtt_ms,status~31,OK~4000,Request timed out~33,OK",
        "rtt_ms;Status~31;Erfolg~0;Fehlgeschlagen~33;Erfolg",
        "rtt_ms,status~31,1~0,0~33,1",
        "rtt_ms,exit code~31,0~0,1~33,0",
        "ResponseTime,StatusCode,Timeout~31,0,1~0,11003,1~33,0,1",
        "rtt_ms,timeout~31,False~1000,True~33,False",
        "rtt_ms,is_alive~31,WAHR~0,FALSCH~33,WAHR",
        "rtt_s,probe_success~0.031,1~5,0~0.033,1",
        "rtt_ms,got_reply~31,True~1000,False~33,True",
        "Latenz (ms);Verloren~31;nein~1000;ja~33;nein",
        "rtt_ms,lost~31,~100,x~33,",
        "Response (ms)~31~Destination host unreachable~33",
        "seq,time_ms~1,31~2,~3,33",
        "average_response_ms,percent_packet_loss~31,0~0,100~33,0",
        "Source IPV4Address  Time(ms)~NEAR   198.51.100.4 31~Test-Connection : Testing connection failed~"
            + "At line:1 char:1~+ Test-Connection 6~NEAR   198.51.100.4 33",
        "latency,pkt_loss_perc~31,0~0,100~33,0",
        "latency,is_valid~31,True~2001,False~33,True",
        "latency,message~31,Reply received~2001,Request timed out~33,Reply received",
        "latency,message~31,Lost = 0~,Lost = 1~33,Lost = 0",
        "latency,status code~31,200~2,000~33,200",
        "Zeit;Ping (ms)~07:08:01;31~07:08:02;Zeitüberschreitung~07:08:03;33",
        "rtt,output~31,icmp_seq=1 ttl=60 time=31 ms~,nothing~33,icmp_seq=1 ttl=60 time=33 ms",
        "┌─────┬─────┐~│ seq │ rtt │~├─────┼─────┤~│ 1   │ 31  │~│ 3   │ 33  │~└─────┴─────┘",
        "Address Latency Status~192.0.2.7 31 Success~192.0.2.1 2 DestinationNetw…~192.0.2.7 33 Success",
        "Latency Status~31 Succe…~4000 Timed…~33 Succe…",
        "Ping Latency Status~1 31 Success~2 0 TimedOut~PS C:\\> Test-Connection 6~Ping Latency Status~"
            + "1 33 Success~PS C:\\> Stop-Transcript~**********************~End time: 20310513070801",
        "rtt_ms,error~31,~0,no route to host~33,",
        "rtt_ms,loss %~31,0%~0,100%~33,0%",
        "sent,received,rtt_ms~1,1,31~1,0,0~1,1,33",
        "sent,received,rtt_ms~1700000000.000,1700000000.031,31~1700000001.000,,~1700000002,1700000002.033,33",
        "timestamp,time_ms~1700000000,31~1700000001,~1700000002,33",
        "rtt~31~\"\"~33~~",
        "rtt~~31~~lost~~33",
        "31~lost~33~End of the report",
        "seq,rtt_ms,,~1,31,,Mean,32~2,,,Max,33~3,33~,,,Min,31~Average,32",
        "seq,rtt_ms,note~1,31,\"two~lines, \"\"quoted\"\"~\"~2,,\"~# not a comment\"~3,33,",
        "seq,\"RTT~(us)\"~1,31000~3,33000",
        "seq, note, rtt~1, \"a, b\", 31~2, \"c\", ~3, d, \"33\"",
        "seq\tnote\trtt~1\t\t31~2\t\"c\"\t~3\t\t33",
        "seq   rtt ttl~  1    31  60~  2        60~  3    33  60",
        "seq  round trip  ttl~1    31          60~3    33          60",
        " seq | rtt~-----+-----~   1 |  31~   2 |~   3 |  33~(3 rows)",
        "seq,rtt~3,33~1,31",
        "seq,rtt,received~1E+00,31,~3E+00,33,",
        "host,rtt~far,31~FAR,~far.,33",
        "rtt,~31,~\"\",~33,",
        "Host Information~1,near~2,far~Sample Information~07:08:01,1,31,~07:08:02,1,*,~07:08:03,*,33,",
        "seq,rtt~65535,31~1,33",
        "seq,rtt~2,31~2,90~4,33",
        "Ping    : 1~Latency : 31~Status  : Success~~Ping    : 2~Latency : 0~Status  : TimedOut~~"
            + "Ping    : 3~Latency : 33~Status  : Success",
        "[{\"Latency\": 31, \"Status\": 0},~{\"Latency\": 0, \"Status\": 11010},"
            + " {\"Latency\": 33, \"Status\": 0}]",
        "{\"seq\": 1, \"rtt_ms\": 31}~{\"seq\": 2}~{\"seq\": 3, \"rtt_ms\": 33}"
      })
  void aLossIsFoundHoweverItIsWritten(String table) {
    assertThat(roundTrips(table)).isEqualTo("31 - 33");
  }

  @Test
  void powerShellsTablesAreReadByHost() {
    String group =
        """
           Destination: %s

        Ping Source   Address        Latency BufferSize Status
                                        (ms)        (B)
        ---- ------   -------        ------- ---------- ------
           1 near     *                    *          * TimedOut
           2 near     198.51.100.4        %s         32 Success
        """;
    String text = group.formatted("far", 31) + group.formatted("farther", 62);
    String version5 =
        """
        Source   Destination   IPV4Address    IPV6Address    Bytes    Time(ms)
        ------   -----------   -----------    -----------    -----    --------
        NEAR     far           198.51.100.4                  32       0
        NEAR     far           198.51.100.4                  32       1
        """;

    assertRefused(text, "2 hosts");
    assertThat(roundTrips(read(text, "farther"))).isEqualTo("- 62");
    assertThat(roundTrips(version5)).isEqualTo("0 1");
    assertThat(read(version5).description()).contains("gives a lost probe no row");
  }

  @Test
  void hostsAreKeptApartUnderTheirUsualNames() {
    assertRefused("url,rtt~far.test,31~near.test,2", "2 hosts");
    assertRefused("ip_addr,rtt~192.0.2.7,31~192.0.2.1,2", "2 hosts");
    assertRefused("hostname,ip,rtt~laptop,192.0.2.7,31~laptop,192.0.2.1,2", "2 hosts");
    assertThat(roundTrips("host,ip,rtt~far.test,192.0.2.7,31~far.test,192.0.2.8,33"))
        .isEqualTo("31 33");
  }

  @Test
  void unknownStatusesThatCountAsAnswersAreNamed() {
    assertThat(read("rtt,status~31,good~2,bad~33,good").description())
        .contains("'good', 'bad' all count as answers");
    assertThat(read("rtt,status~31,good~33,good").description()).doesNotContain("count as");
  }

  @Test
  void powerShellsJsonHasDatesOfItsOwn() {
    String row = "{\"Time\": \"\\/Date(%s)\\/\", \"Latency\": 31}~";
    assertThat(times(row.formatted("1700000000000") + row.formatted("1700000000250")))
        .isEqualTo("0 250");
  }

  @Test
  void numbersThatStartAgainAreANewRun() {
    assertThat(roundTrips("seq,rtt~900,31~901,32~902,33~1,34~3,35")).isEqualTo("31 32 33 34 - 35");
    assertThat(roundTrips("seq,rtt~900,31~901,32~1,34~2,35")).isEqualTo("31 32 34 35");
    assertThat(roundTrips("seq,rtt~1,31~3,32~1,33~2,34")).isEqualTo("31 - 32 33 34");
  }

  @Test
  void timesCutToTheMinuteAreSpreadOverIt() {
    assertThat(times("time,rtt~07:08,31~07:08,32~07:09,33~07:09,34"))
        .isEqualTo("0 30000 60000 90000");
    assertThat(times("date,time,rtt~13/05/2031,07:08,31~14/05/2031,07:08,32"))
        .isEqualTo("0 86400000");
    assertThat(times("time,rtt~48000.5,31~48000.5001,32")).isEqualTo("0 8640");
  }

  @Test
  void aRoundTripThatLooksLikeATimeoutIsPointedOut() {
    assertThat(read("rtt_ms~31~1000~33").description()).contains("exactly 1000 ms");
    assertThat(read("rtt_ms~31~1001~33").description()).doesNotContain("exactly");
  }

  @Test
  void rowsMayCountManyProbes() {
    assertThat(totals("sent,received,avg_rtt~10,9,30~10,0,~10,3,34"))
        .isEqualTo("12 of 30 in 31 ms");
    assertThat(totals("transmitted,lost,avg_rtt~10,1,30~10,7,34")).isEqualTo("12 of 20 in 31 ms");
  }

  @Test
  void theResultNamesTheColumnAndEachSkippedLine() {
    assertThat(read("Office~seq,Latency~1,31~# tunnel~2,33~Mean,32~Made by a script").description())
        .isEqualTo(
            "Read as a table, with round trips in 'Latency'. Skipped line 1, 'Office'; line 4,"
                + " '# tunnel'; line 6, 'Mean,32'; line 7, 'Made by a script'.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          rtt_ms~31~~33~34                          | line 3: a blank line may be a loss
          rtt_ms~31~0~33                            | line 3: '0' in column 'rtt_ms' may stand for a loss
          rtt_ms~31~9999~33                         | line 3: '9999' in column 'rtt_ms' may stand for a loss
          rtt_ms,state~31,A~2000,B~33,A             | line 3: 'B' in column 'state' may mean a loss
          rtt_ms,loss_pct~31,0~32,1                 | line 3: '1' in column 'loss_pct' is a share
          rtt_ms,packet loss~31,0~32,0.25           | line 3: '0.25' in column 'packet loss' is a share
          seq rtt ttl~1 31 60~2 60                  | line 3: has 2 cells under 3 names
          seq,rtt,note~1,31,"open~2,32,x            | line 2: a quote opens here
          seq,rtt,note~1,31,"a~2,32,x~3,33,b"~4,3,x | line 2: a quote opens here
          31000~32000~33000                         | has no unit
          seq,rtt~10,31~20,31~30,31~40,31~50,31     | only has steps of 10
          seq,time_ms~1,0~2,100~3,200               | like a clock
          name,mean~ping,31                         | found neither
          host,rtt~far,31~near,2                    | 2 hosts
          hop,rtt~1,2~2,31                          | shows a traceroute
          """)
  void whatIsAmbiguousIsRefusedWithItsCause(String table, String message) {
    assertRefused(table, message);
  }
}
