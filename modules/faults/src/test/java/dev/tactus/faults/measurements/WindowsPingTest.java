package dev.tactus.faults.measurements;

import static dev.tactus.faults.measurements.SavedText.assertRefused;
import static dev.tactus.faults.measurements.SavedText.read;
import static dev.tactus.faults.measurements.SavedText.roundTrips;
import static dev.tactus.faults.measurements.SavedText.times;
import static dev.tactus.faults.measurements.SavedText.totals;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowsPingTest {
  private static final String HEADER = "Pinging 198.51.100.4 with 32 bytes of data:~";
  private static final String REPLY = "Reply from 198.51.100.4: bytes=32 time=31ms TTL=60~";
  private static final String TIMEOUT = "Request timed out.~";

  @TempDir Path folder;

  private static String summary(int sent, int received) {
    return ("Ping statistics for 198.51.100.4:~    Packets: Sent = %s, Received = %s, Lost = %s (9%% loss),~"
            + "Approximate round trip times in milli-seconds:~"
            + "    Minimum = 31ms, Maximum = 31ms, Average = 31ms~")
        .formatted(sent, received, sent - received);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          IBM866        | Ответ от 198.51.100.4: число байт=32 время=31мс TTL=60    | Превышен интервал ожидания для запроса.
          windows-1251  | Ответ от 2001:db8::4: время=31мс                          | Превышен интервал ожидания для запроса.
          GBK           | 来自 198.51.100.4 的回复: 字节=32 时间=31ms TTL=60          | 请求超时。
          Big5          | 回覆自 198.51.100.4: 位元組=32 時間=31ms TTL=60             | 要求等候逾時。
          windows-31j   | 198.51.100.4 からの応答: バイト数 =32 時間 =31ms TTL=60     | 要求がタイムアウトしました。
          x-windows-949 | 198.51.100.4의 응답: 바이트=32 시간=31ms TTL=60             | 요청 시간이 만료되었습니다.
          IBM850        | Réponse de 198.51.100.4 : octets=32 temps=31 ms TTL=60    | Délai d'attente de la demande dépassé.
          IBM852        | Odpowiedź z 198.51.100.4: bajtów=32 czas=31ms TTL=60      | Upłynął limit czasu żądania.
          IBM857        | 198.51.100.4 cevabı: bayt=32 süre=31ms TTL=60             | İstek zaman aşımına uğradı.
          """)
  void aKnownLanguageNeedsNoSummaryInItsCodePage(String charset, String reply, String timeout)
      throws IOException {
    String text = String.join("\r\n", timeout, reply, timeout, reply, timeout);
    Path file = Files.writeString(folder.resolve("ping.txt"), text, Charset.forName(charset));

    assertThat(roundTrips(MeasurementReader.text(file))).isEqualTo("- 31 - 31 -");
  }

  @Test
  void inAnUnknownLanguageTheSummaryShowsWhichLinesAreLosses() {
    String reply = "Respondo de 198.51.100.4: bajtoj=32 tempo=31ms TTL=60~";
    String run =
        "Sondas 198.51.100.4 per 32 bajtoj:~Neniu respondo.~"
            + reply
            + "Respondo de 198.51.100.1: Celo neatingebla.~"
            + reply;
    String summary =
        "Statistiko por 198.51.100.4:~ Pakoj: Senditaj = 4, Ricevitaj = 3,~ Perditaj = 1 (25%),";

    assertThat(roundTrips(run + summary)).isEqualTo("- 31 - 31");
    assertThat(read(run + summary).description()).doesNotContain("Skipped");
    assertRefused(run, "line 2: 'Neniu respondo.' is neither");
  }

  @Test
  void aLineThatTheSummaryDoesNotCountIsSkipped() {
    String text = "Unreachable at noon?~" + HEADER + REPLY + "lunch~" + REPLY + summary(2, 2);

    assertThat(roundTrips(text)).isEqualTo("31 31");
    assertThat(read(text).description()).contains("line 1, 'Unreachable", "line 4, 'lunch'");
  }

  @Test
  void theResultAgreesWithTheSummaryOrIsRefused() {
    assertThat(roundTrips(HEADER + REPLY + summary(2, 1) + "Control-C~^C")).isEqualTo("31 -");
    assertThat(totals(HEADER + REPLY + "...~" + REPLY + summary(90, 80)))
        .isEqualTo("80 of 90 in 31 ms");
    assertRefused(HEADER + REPLY + REPLY + summary(2, 1), "line 5: the summary counts");
    assertRefused(HEADER + REPLY + TIMEOUT + summary(2, 2), "line 5: the summary counts");
    assertRefused(HEADER + REPLY + "...~" + REPLY, "line 3: '...' stands for lines");
  }

  @Test
  void aSummaryAfterCtrlBreakDoesNotEndTheRun() {
    String text = HEADER + REPLY + summary(1, 1) + "Control-Break~" + TIMEOUT + summary(2, 1);

    assertThat(roundTrips(text)).isEqualTo("31 -");
  }

  @Test
  void stampsGiveTheInterval() {
    String text =
        "5/6/2031 7:08:00 PM - %s5/6/2031 7:08:05 PM - %s5/6/2031 7:08:10 PM - %s"
            .formatted(REPLY, TIMEOUT, REPLY);

    assertThat(roundTrips(text)).isEqualTo("31 - 31");
    assertThat(times(text)).isEqualTo("0 5000 10000");
  }

  @Test
  void aStampMayFollowTheLine() {
    assertThat(roundTrips((REPLY + TIMEOUT + REPLY).replace("~", " 07:08:09~")))
        .isEqualTo("31 - 31");
  }

  @Test
  void severalHostsNeedAChoice() {
    String text = HEADER + REPLY + (HEADER + TIMEOUT).replace("100.4", "100.5");

    assertRefused(text, "2 hosts");
    assertThat(roundTrips(read(text, "198.51.100.4"))).isEqualTo("31");
  }
}
