package dev.tactus.faults.measurements;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Guesses the code page of a file that is not UTF-8, by the words of ping that it makes appear. A
 * wrong guess costs only words: digits and signs are ASCII in all of these.
 */
final class CodePages {
  private static final int SNIFFED_BYTES = 64 << 10;

  private record Candidate(Pattern words, List<String> charsets) {
    Candidate(String words, String... charsets) {
      this(Pattern.compile("(?iu)" + words), List.of(charsets));
    }
  }

  private static final List<Candidate> CANDIDATES =
      List.of(
          new Candidate(
              "ответ от|пакет|превышен|задержка|байт", "IBM866", "windows-1251", "KOI8-R"),
          new Candidate("来自|请求超时|字节|延迟", "GBK"),
          new Candidate("回覆自|要求等候|位元組", "Big5"),
          new Candidate("からの応答|タイムアウト|バイト", "windows-31j", "EUC-JP"),
          new Candidate("응답|만료|바이트", "x-windows-949"),
          new Candidate("odpowiedź|upłynął|odpověď|pořadí|válasz", "IBM852", "windows-1250"),
          new Candidate("απάντηση|χρόνος", "x-IBM737", "windows-1253"),
          new Candidate("cevabı|aşımına", "IBM857", "windows-1254"),
          new Candidate("zeitüberschreitung|ausgeführt|réponse|estadísticas|\\dµs", "IBM850"));

  private CodePages() {}

  static Charset guess(byte[] bytes) {
    for (Candidate candidate : CANDIDATES) {
      if (showsWords(candidate, bytes, StandardCharsets.UTF_8)) {
        return StandardCharsets.UTF_8;
      }
      for (String name : candidate.charsets()) {
        if (Charset.isSupported(name) && showsWords(candidate, bytes, Charset.forName(name))) {
          return Charset.forName(name);
        }
      }
    }
    return Charset.forName("windows-1252");
  }

  private static boolean showsWords(Candidate candidate, byte[] bytes, Charset charset) {
    String start = new String(bytes, 0, Math.min(bytes.length, SNIFFED_BYTES), charset);
    return candidate.words().matcher(start).find();
  }
}
