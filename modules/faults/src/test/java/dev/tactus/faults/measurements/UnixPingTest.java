package dev.tactus.faults.measurements;

import static dev.tactus.faults.measurements.SavedText.assertRefused;
import static dev.tactus.faults.measurements.SavedText.read;
import static dev.tactus.faults.measurements.SavedText.roundTrips;
import static dev.tactus.faults.measurements.SavedText.times;
import static dev.tactus.faults.measurements.SavedText.totals;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnixPingTest {
  private static final String HEADER = "PING far.example (198.51.100.4) 56(84) bytes of data.~";

  /** Writes a reply for each number:ms, and any other word as a line. */
  private static String replies(String list) {
    return Stream.of(list.split(" "))
        .map(
            item ->
                item.replaceFirst(
                    "(\\d+):(\\d+)", "64 bytes from 198.51.100.4: icmp_seq=$1 ttl=60 time=$2 ms"))
        .collect(joining("~", "", "~"));
  }

  private static String summary(int sent, int received, int meanMs) {
    return ("--- far.example ping statistics ---~%s packets transmitted, %s received, 9%% packet loss~"
            + "rtt min/avg/max/mdev = 1.000/%s.000/99.000/1.000 ms~")
        .formatted(sent, received, meanMs);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          pořadí=2 TTL=60 čas=31,5 ms       | 3 paketů odesláno, 1 přijato, 66,6667% ztráta paketů, čas 400 ms
          icmp_seq=2 ttl=60 時間=31.5 ミリ秒 | 送信パケット数 3, 受信パケット数 1, パケット損失 66.6667%, 時間 400ミリ秒
          icmp_seq=2 ttl=60 时间=31.5 毫秒   | 已发送 3 个包， 已接收 1 个包, 66.6667% 包丢失, 耗时 400 毫秒
          icmp_seq=2 ttl=60 zaman=31.5 ms   | 3 paket iletildi, 1 alındı, %66,6667 paket kaybı, zaman 400ms
          icmp_seq=2 ttl=60 час=31.5 мс     | Надіслано 3 пакетів, отримано 1, втрачено 66,6667% пакетів, час 400 мс
          icmp_seq =2 ttl =60 დრო=31.5 მწმ  | გადაცემულია 3 პაკეტი, მიღებულია 1, 66.6667% პაკეტი დაიკარგა, დრო 400მწმ
          """)
  void aTranslationGivesTheSameProbes(String reply, String summary) {
    String text = HEADER + "64 xx 198.51.100.4: " + reply + "~" + summary;

    assertThat(roundTrips(text)).isEqualTo("- 31.5 -");
    assertThat(times(text)).isEqualTo("0 200 400");
    assertThat(read(text).description()).doesNotContain("Skipped");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[17000000%02d.500000] ",
        "17000000%02d ",
        "17000000%02d500 ",
        "2031-05-06 07:08:%02d ",
        "[2031-05-06T07:08:%02d+02:00] ",
        "May 06 07:08:%02d ",
        "Tue May  6 07:08:%02d CEST 2031: ",
        "Tue 06 May 2031 07:08:%02d AM UTC - ",
        "06.05.2031 07:08:%02d,123 | ",
        "07:08:%02d.123456 ",
        "May 06 07:08:%02d box probe[77]: "
      })
  void aStampOnEveryLineGivesTheInterval(String stamp) {
    String[] lines = (HEADER + replies("2:30 3:30") + summary(2030, 2, 30)).split("~");
    for (int i = 0; i < lines.length; i++) {
      lines[i] = stamp.formatted(2 * i) + lines[i];
    }
    String text = String.join("~", lines);

    assertThat(totals(text)).isEqualTo("2 of 2030 in 30 ms");
    assertThat(roundTrips(text)).startsWith("- 30 30 - ");
    assertThat(times(text)).startsWith("0 2000 4000 ");
    assertThat(read(text).description()).doesNotContain("Skipped");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          PING far.example(2001:db8::4) from 2001:db8::1 : 56 data bytes    | 30
          PING 2001:db8::4 (2001:db8::4) from 2001:db8::1 eth0: 56 data bytes | 30
          PING far.example (198.51.100.4) from 198.51.100.1: 56 data bytes  | - 30
          PING6(56=40+8+8 bytes) 2001:db8::1 --> 2001:db8::4                | - 30
          PING(56=40+8+8 bytes) 2001:db8::1 --> 2001:db8::4                 | - 30
          """)
  void theHeaderSaysWhetherNumbersStartAtZero(String header, String expected) {
    assertThat(roundTrips(header + "~" + replies("1:30"))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          700:30 701:31 1:32 3:33       | 30 31 32 - 33
          9:30 10:30 1:31 2:31          | 30 30 31 31
          1:30 1:31 1:32                | 30 31 32
          63000:30 1:31                 | 30 31
          65534:30 1:31                 | 30 - - 31
          65534:30 0:31 65535:1100 1:32 | 30 1100 31 32
          4:30 6:31 5:1200              | 30 1200 31
          """)
  void aStepBackIsARestartAWrapOrALateReply(String list, String expected) {
    assertThat(roundTrips(replies(list))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "> ",
        "ping-1  | ",
        "    17\t",
        "20310506-070809 ",
        "2031-05-06 07:08 ",
        "[pod/7] "
      })
  void theSummaryIsFoundBehindAPrefix(String prefix) {
    String text = HEADER + replies("1:30") + summary(3, 1, 30);

    assertThat(roundTrips(prefix + text.replace("~", "~" + prefix))).isEqualTo("30 - -");
  }

  @Test
  void inALoopOfSingleProbesAPingWithoutARouteIsALoss() {
    String run = HEADER + replies("1:30") + summary(1, 1, 30);
    String failure = "ping: connect: Network is unreachable~";

    assertThat(roundTrips(run + failure + failure + run)).isEqualTo("30 - - 30");
  }

  @Test
  void aDuplicateInAnyLanguageCountsOnce() {
    String twice = replies("1:30") + replies("1:90").replace(" ms", " ms (YİNELENEN!)");

    assertThat(roundTrips(HEADER + twice + replies("2:31") + summary(2, 2, 50))).isEqualTo("30 31");
  }

  @Test
  void theSummaryCountsWhatTheLinesLeaveOut() {
    String summary = summary(50, 47, 40);

    assertThat(totals(HEADER + summary)).isEqualTo("47 of 50 in 40 ms");
    assertThat(totals(HEADER + replies("1:30 [...] 50:30") + summary))
        .isEqualTo("47 of 50 in 40 ms");
    assertThat(totals(HEADER + replies("1:30 50:30") + summary)).isEqualTo("47 of 50 in 40 ms");
    assertThat(totals(replies("48:30 50:30") + summary)).isEqualTo("47 of 50 in 40 ms");
    assertThat(roundTrips(replies("48:30 50:30") + summary)).isEqualTo("30 - 30");
  }

  @Test
  void whatCannotBeCountedIsRefused() {
    assertRefused(HEADER + replies("1:30 … 50:30"), "line 3: lines were left out");
    assertRefused(HEADER + replies("1:30 2:30") + summary(2, 1, 30), "line 5: the summary counts");
    assertRefused(HEADER + replies("1:30 9:30") + summary(3, 2, 30), "line 5: the summary counts");
    assertRefused(replies("1:30 FAILED 1:30"), "line 2: 'FAILED' may be a loss");
    assertRefused(HEADER + "ping: socket: Operation not permitted", "ping itself failed");
    assertRefused("ping: far.example: Name or service not known", "ping itself failed");
  }

  @Test
  void severalHostsNeedAChoice() {
    String near = (HEADER + replies("1:2")).replace("far", "near").replace("100.4", "100.5");
    String text = HEADER + replies("1:30") + near + HEADER + replies("2:31");

    assertRefused(text, "2 hosts, 'far.example', 'near.example'");
    assertThat(roundTrips(read(text, "far.example"))).isEqualTo("30 - 31");
    assertThat(roundTrips(read(text, "198.51.100.5"))).isEqualTo("2");
    assertRefused(
        HEADER + replies("1:30") + replies("1:9").replace("100.4", "100.5"),
        "line 3: replies come from several hosts");
  }

  @Test
  void theResultNamesTheFormatAndEachSkippedLine() {
    assertThat(read("Monday~" + HEADER + replies("1:30 tunnel 2:30")).description())
        .isEqualTo(
            "Read as the output of ping on Linux, macOS or BSD. Skipped line 1, 'Monday'; line 4,"
                + " 'tunnel'.");
  }

  @Test
  void inALoopOfSinglePingsAStampWithoutAReplyIsALoss() {
    String reply = "64 bytes from 192.0.2.7: icmp_seq=1 ttl=60 time=%s ms~";
    String beside = "07:08:01 " + reply + "07:08:02~07:08:03 " + reply;
    String above = "07:08:01~" + reply + "07:08:02~07:08:03~" + reply;

    assertThat(roundTrips(beside.formatted(31, 33))).isEqualTo("31 - 33");
    assertThat(roundTrips(above.formatted(31, 33))).isEqualTo("31 - 33");
    assertThat(SavedText.read((reply + reply).formatted(31, 33)).description())
        .contains("the loss may be higher");
  }

  @Test
  void probesThatCouldNotBeSentAtTheEndAreLosses() {
    String unsent = "ping: sendmsg: Network is unreachable~";
    String reply = "64 bytes from 192.0.2.7: icmp_seq=%s ttl=60 time=31 ms~";
    String text = "PING far (192.0.2.7) 56(84) bytes of data.~" + reply + unsent + reply + unsent;

    assertThat(roundTrips(text.formatted(1, 3) + unsent)).isEqualTo("31 - 31 - -");
  }

  @Test
  void aScriptsTimeoutIsNoRoundTrip() {
    assertThat(roundTrips("seq=1 timeout=900ms rtt=31ms~seq=2 timeout=900ms lost"))
        .isEqualTo("31 -");
    assertThat(roundTrips("seq=1 rtt=31ms lost=0~seq=2 rtt=900ms status=timeout"))
        .isEqualTo("31 -");
  }
}
