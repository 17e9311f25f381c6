package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import dev.tactus.faults.measurements.table.CellSeparator;
import dev.tactus.faults.measurements.table.TableRow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads mtr's report, screen or CSV, and WinMTR's text. Only the last hop counts: routers on the
 * way answer as they please, so their loss is not the link's.
 */
public final class MtrReader {
  private static final Pattern CSV_HEADER = Pattern.compile("(?i)\\bMtr[_ ]?Version\\b");
  private static final Pattern HEADER =
      Pattern.compile("(?i)^\\W*host(?:: ?\\S+| +-)? +(.*\\b(?:Snt|Sent \\| Recv)\\b.*)");
  private static final Pattern HOP = Pattern.compile("^(?:\\d{1,3}\\.(?: |\\|-+|$)|\\|(?= ))");

  /** Titles, rules, and the other routers of a hop. */
  private static final Pattern DETAIL =
      Pattern.compile(
          "(?i)^(?:start:|keys:|packets +pings|[-|_ ]+$|\\|? *`?\\|-- |\\[MPLS)|my traceroute|winmtr");

  private static final Pattern FIGURE = Pattern.compile("\\d{1,9}([.,]\\d*)?([eE][-+]0\\d)?%?");

  /** A report's hop with the usual columns, which needs no header. */
  private static final Pattern USUAL_HOP =
      Pattern.compile("^\\s*+\\d{1,3}\\.\\|-- .* [\\d.]++% ++\\d++(?: ++[\\d.]++){5}\\s*$");

  private static final List<String> USUAL_NAMES =
      List.of("loss%", "snt", "last", "avg", "best", "wrst", "stdev");

  private MtrReader() {}

  /** A hop's figures, by the names of their columns in lower case. */
  record Hop(SourceLine line, String host, Map<String, String> figures) {
    void appendTo(ProbeLog log) {
      long sent = Math.round(figure("snt", "sent"));
      double received =
          figures.containsKey("rcv") || figures.containsKey("recv")
              ? figure("rcv", "recv")
              : sent
                  - (figures.containsKey("drop") ? figure("drop") : sent * figure("loss%") / 100);
      if (Math.round(received) == 0) {
        throw line.error(
            "the last hop never answered, so the host was not reached, or does not answer pings");
      }
      long meanNs = Math.round(figure("avg", "avrg") * 1e6);
      new RunSummary(line, sent, Math.round(received), meanNs)
          .appendTo(log.host(host, IpAddresses.last(host)));
      log.note("Only the last hop counts.");
    }

    private double figure(String... names) {
      String text =
          Stream.of(names).map(name -> figures.getOrDefault(name, "")).reduce("", String::concat);
      if (!FIGURE.matcher(text).matches()) {
        throw line.error("the last hop has no number under '" + names[0] + "'");
      }
      return StampedLine.decimal(text.replace("%", ""));
    }
  }

  public static boolean recognizes(List<SourceLine> sample) {
    return sample.stream()
        .anyMatch(
            line ->
                HEADER.matcher(text(line)).find() || line.has(CSV_HEADER) || line.has(USUAL_HOP));
  }

  /** Takes off a stamp or a mail's quote. In a bare hop, an IPv6 address may look like a stamp. */
  private static String text(SourceLine line) {
    String bare = line.text().strip();
    return HOP.matcher(bare).find() || HEADER.matcher(bare).find()
        ? bare
        : StampedLine.of(line).text();
  }

  /** Returns the name of the format. */
  public static String read(List<SourceLine> lines, ProbeLog log) {
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).has(CSV_HEADER)) {
        lines.subList(0, i).forEach(log::skip);
        readCsv(lines.subList(i, lines.size()), log);
        return "mtr's CSV";
      }
    }
    readText(lines, log);
    return "a report of mtr";
  }

  private static void readText(List<SourceLine> lines, ProbeLog log) {
    List<String> names = List.of();
    @Nullable SourceLine lastHop = null;
    for (SourceLine line : lines) {
      String text = text(line);
      Matcher header = HEADER.matcher(text);
      if (header.find()) {
        appendHop(lastHop, names, log);
        lastHop = null;
        names = words(header.group(1).toLowerCase(Locale.ROOT));
      } else if (!DETAIL.matcher(text).find()) {
        names = names.isEmpty() && line.has(USUAL_HOP) ? USUAL_NAMES : names;
        if (!names.isEmpty() && HOP.matcher(text).find()) {
          lastHop = line;
        } else {
          log.skip(line);
        }
      }
    }
    appendHop(lastHop, names, log);
  }

  /** The host stands before the figures, and someone's remark may follow them. */
  private static void appendHop(@Nullable SourceLine line, List<String> names, ProbeLog log) {
    if (line == null) {
      return;
    }
    List<String> words = words(HOP.matcher(text(line)).replaceFirst(""));
    int start = 1;
    while (start + names.size() <= words.size()
        && !words.subList(start, start + names.size()).stream()
            .allMatch(FIGURE.asMatchPredicate())) {
      start++;
    }
    if (start + names.size() > words.size()) {
      throw line.error("the last hop lacks figures, so it never answered, or was cut off");
    }
    List<String> host = new ArrayList<>(words.subList(0, start));
    host.removeIf(word -> word.matches("-|AS[\\d?]+"));
    new Hop(line, host.isEmpty() ? "" : host.get(0), zip(names, words.subList(start, words.size())))
        .appendTo(log);
  }

  private static List<String> words(String text) {
    return Stream.of(text.split("[|\\s]+", -1)).filter(word -> !word.isEmpty()).toList();
  }

  /** A report ends where the hops' numbers start again. */
  private static void readCsv(List<SourceLine> lines, ProbeLog log) {
    Iterator<TableRow> rows = CellSeparator.firstIn(lines.get(0).text()).rows(lines);
    List<String> header = rows.next().cells();
    List<String> names = header.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    @Nullable Hop last = null;
    while (rows.hasNext()) {
      TableRow row = rows.next();
      Map<String, String> figures = zip(names, row.cells());
      Hop hop = new Hop(row.line(), figures.getOrDefault("host", ""), figures);
      if (row.cells().stream().anyMatch(cell -> cell.matches("(?i)MTR\\.\\S+"))) {
        if (last != null && hop.figure("hop") <= last.figure("hop")) {
          last.appendTo(log);
        }
        last = hop;
      } else if (!row.cells().equals(header)) {
        log.skip(row.line());
      }
    }
    if (last != null) {
      last.appendTo(log);
    }
  }

  private static Map<String, String> zip(List<String> names, List<String> values) {
    Map<String, String> figures = new HashMap<>();
    for (int i = 0; i < Math.min(names.size(), values.size()); i++) {
      figures.put(names.get(i), values.get(i));
    }
    return figures;
  }
}
