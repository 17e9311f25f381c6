package dev.tactus.faults.measurements.table;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a column may be for. Each lists its names, best first. */
enum ColumnRole {
  ROUND_TRIP(
      "rtt|roundtrip(time|delay|latency)?|pingreplydetailsrtt",
      "(avg|average|mean)rtt|rtt(avg|average|mean)",
      "(ping)?latency|(response|reply)time|laten(z|ce|cia|za)|antwortzeit|задержка|延迟",
      "ping(time|rtt)?",
      "delay",
      "(avg|average|mean)(ping|latency|delay)|(ping|latency|delay)(avg|average|mean)",
      "(avg|average|mean)response(time)?"),
  TIME(
      "(pub|send|sent|tx|start)(time|timestamp|at|ts)?",
      "timestamp|datetime|ts|(unix|epoch)(time|timestamp)?",
      "time|t|elapsed(time)?|offset",
      "date"),
  DATE("date"),
  SEQUENCE("(icmp)?seq(uence)?(no|num|number)?"),
  SENT("(packets?|probes?|pings?)?(sent|transmitted|xmt|snt)"),
  LOST(
      "(is|was|ping|probe|pkt|(percent)?(packets?)?)(lost|loss|drop(ped|s)?)(percent(age)?|pct|rate|ratio|count|packets)?",
      "(pkt|packet|ping|icmp)s?loss.*|lossperc",
      "(is|ping|probe)?(timeout|timedout|failed|failure|unreachable)",
      "(paket)?verl(oren|ust)|perdu|perte|perdido|p[ée]rdida|потер[ия]|丢包",
      "err(or)?(code|message|msg)?"),
  ANSWERED(
      "(is|was|ping|probe|icmp|host)?(success(ful)?|succeeded|ok|answered|reachable|alive|up|online"
          + "|connected|replied|responded|acked|valid)|(got|has)(reply|response|answer)",
      "(is|was|packets?|reply|response)?(received|recv|rcvd?)",
      "erfolg(reich)?|erreichbar|empfangen|succès|éxito|recibido"),
  STATUS(
      "(ping|reply|probe|icmp|packet|response)?status(text|message)?",
      "(status|exit|return|result)code|rc",
      "(ping|probe|icmp)?(result|outcome|state)(text|message)?",
      "ergebnis|statut|résultat|estado|resultado|статус|状态",
      "message|msg|reason"),
  HOST(
      "(destination|dest|dst|target)(host|name|ip|addr(ess)?|url)?",
      "(remote)?host(name)?|server|computername|peer",
      "(ip|remote)?addr(ess)?|(remote|host|server)?ip",
      "url|site|website|endpoint"),
  /** It tells the targets apart where "host" is the machine that measured. */
  IP("ip(addr(ess)?)?"),
  HOP("hop"),
  /** These mark a table made from ping's replies, where "time" is the round trip. */
  PING_FIELD("ttl|icmpseq|ipv4address");

  /** These are round trips only with a unit of time, and where no name is plainer. */
  private static final Pattern VAGUE_TIME = Pattern.compile("response|reply|duration");

  @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
  private final List<Pattern> names;

  ColumnRole(String... names) {
    this.names = Stream.of(names).map(Pattern::compile).toList();
  }

  /** Returns the columns with the best name for this role; mostly one, or none. */
  List<Integer> in(List<ColumnHeading> headings) {
    List<Integer> taken = this == TIME ? ROUND_TRIP.in(headings) : List.of();
    for (Pattern name : names) {
      List<Integer> columns =
          named(name, headings).stream().filter(column -> !taken.contains(column)).toList();
      if (!columns.isEmpty()) {
        return columns;
      }
    }
    if (this != ROUND_TRIP) {
      return List.of();
    }
    List<Integer> vague =
        named(VAGUE_TIME, headings).stream().filter(i -> headings.get(i).unitNs() != 0).toList();
    return vague.isEmpty() ? timeAsRoundTrip(headings) : vague;
  }

  /** Says whether a column of this name may have any role. */
  static boolean knows(ColumnHeading heading) {
    return Stream.concat(
            Stream.of(VAGUE_TIME), Stream.of(values()).flatMap(role -> role.names.stream()))
        .anyMatch(name -> name.matcher(heading.name()).matches());
  }

  /**
   * Ping calls the round trip "time", and so may a table that has a timestamp or a number besides.
   */
  private static List<Integer> timeAsRoundTrip(List<ColumnHeading> headings) {
    List<Integer> times = named(Pattern.compile("time"), headings);
    List<Integer> inMs = times.stream().filter(i -> headings.get(i).unitNs() == 1_000_000).toList();
    boolean stamped = times.size() > 1 || !named(TIME.names.get(1), headings).isEmpty();
    if (!inMs.isEmpty()) {
      boolean numbered = !PING_FIELD.in(headings).isEmpty() || !SEQUENCE.in(headings).isEmpty();
      return stamped || numbered ? inMs : List.of();
    }
    return PING_FIELD.in(headings).isEmpty() ? List.of() : times;
  }

  private static List<Integer> named(Pattern name, List<ColumnHeading> headings) {
    return IntStream.range(0, headings.size())
        .filter(column -> name.matcher(headings.get(column).name()).matches())
        .boxed()
        .toList();
  }
}
