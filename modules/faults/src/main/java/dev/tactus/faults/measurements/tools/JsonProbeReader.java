package dev.tactus.faults.measurements.tools;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import dev.tactus.faults.measurements.table.RecordTable;
import dev.tactus.faults.measurements.table.RttTableReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Reads the JSON of irtt and mtr, and objects that are one probe each, in an array or one to a
 * line. It is the only class here that needs Jackson, which is an optional dependency.
 */
public final class JsonProbeReader {
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private final JsonParser parser;
  private final ProbeLog log;
  private final int linesBefore;
  private final RecordTable records = new RecordTable();
  private String tool = "";

  private JsonProbeReader(JsonParser parser, ProbeLog log, int linesBefore) {
    this.parser = parser;
    this.log = log;
    this.linesBefore = linesBefore;
  }

  /** Reads from the start of a line on, and returns the name of the format. */
  public static String read(String text, int start, ProbeLog log) {
    String title = text.substring(0, start);
    SourceLine.all(title).forEach(log::skip);
    int linesBefore = (int) title.lines().count();
    String json = text.substring(start).replace('\u00A0', ' ').replace('\uFEFF', ' ');
    int end = endOfJson(json);
    int linesToEnd = linesBefore + (int) json.substring(0, end).lines().count() - 1;
    SourceLine.all(json.substring(end))
        .forEach(line -> log.skip(new SourceLine(linesToEnd + line.number(), line.text())));
    try (JsonParser parser = MAPPER.createParser(json.substring(0, end))) {
      return new JsonProbeReader(parser, log, linesBefore).readAll();
    } catch (JsonProcessingException broken) {
      int line =
          linesBefore + (broken.getLocation() == null ? 1 : broken.getLocation().getLineNr());
      String cause =
          broken
              .getOriginalMessage()
              .replaceFirst("(?s) \\((start marker|for \\w+ starting) at .*", "");
      throw new IllegalArgumentException("line " + line + ": not JSON: " + cause, broken);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /**
   * A prompt or a remark may follow the last bracket. What has a quote is JSON that was cut off.
   */
  private static int endOfJson(String json) {
    int end = json.lastIndexOf('}') + 1;
    while (end < json.length() && " \t\r\n,]".indexOf(json.charAt(end)) >= 0) {
      end++;
    }
    while (end > 0 && Character.isWhitespace(json.charAt(end - 1))) {
      end--;
    }
    return end == 0 || json.indexOf('"', end) >= 0 ? json.length() : end;
  }

  private String readAll() throws IOException {
    for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
      if (token == JsonToken.START_OBJECT) {
        readObject();
      } else if (token.isScalarValue()) {
        throw here().error(SourceLine.quote(parser.getText()) + " is not an object");
      }
    }
    if (records.isEmpty()) {
      return tool + "'s JSON";
    }
    if (!tool.isEmpty() || !records.hasRoundTrips()) {
      throw new IllegalArgumentException(
          "is JSON, but not irtt's, mtr's, a report with \"peers\", or objects with an \"rtt_ms\"");
    }
    return "JSON objects, " + RttTableReader.read(records.table(), log);
  }

  private SourceLine here() {
    return new SourceLine(linesBefore + parser.currentTokenLocation().getLineNr(), "");
  }

  private void readObject() throws IOException {
    SourceLine line = here();
    ObjectNode object = MAPPER.createObjectNode();
    ProbeRun roundTrips = new ProbeRun(0);
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = parser.currentName();
      if (parser.nextToken() == JsonToken.START_ARRAY && key.equalsIgnoreCase("round_trips")) {
        // One at a time, since an hour of them takes tens of megabytes.
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          readIrttProbe(here(), MAPPER.readTree(parser), roundTrips);
        }
      } else {
        object.set(key, MAPPER.readTree(parser));
      }
    }
    if (!roundTrips.isEmpty() || !at(object, "version", "irtt").isMissingNode()) {
      readIrtt(line, object, roundTrips);
    } else if (at(object, "report", "hubs").isArray()) {
      readMtr(line, at(object, "report"));
    } else if (at(object, "start").isObject() && at(object, "intervals").isArray()) {
      throw new IllegalArgumentException(UnusableOutput.IPERF);
    } else {
      records.add(line, scalars(object, false));
    }
  }

  private static void readIrttProbe(SourceLine line, JsonNode probe, ProbeRun run) {
    long number = at(probe, "seqno").asLong(-1);
    long roundTripNs = at(probe, "delay", "rtt").asLong(-1);
    boolean lost = at(probe, "lost").asText().toLowerCase(Locale.ROOT).startsWith("true");
    if (number < 0 || number > Integer.MAX_VALUE || (!lost && roundTripNs < 0)) {
      throw line.error("a round trip needs a \"seqno\", and an \"rtt\" unless it is \"lost\"");
    }
    if (lost) {
      run.loss(number);
    } else {
      run.reply(number, roundTripNs, Double.NaN);
    }
  }

  private void readIrtt(SourceLine line, JsonNode result, ProbeRun run) {
    tool = "irtt";
    JsonNode stats = at(result, "stats");
    if (!at(stats, "packets_sent").isMissingNode()) {
      run.summary(
          new RunSummary(
              line,
              at(stats, "packets_sent").asLong(),
              at(stats, "packets_received").asLong(-1),
              at(stats, "rtt", "mean").asLong(RunSummary.NO_MEAN)));
    }
    run.statedInterval(at(result, "config", "params", "interval").asDouble() / 1e9);
    run.appendTo(log, at(result, "config", "remote_address").asText(), "");
  }

  private void readMtr(SourceLine line, JsonNode report) {
    tool = "mtr";
    JsonNode hops = at(report, "hubs");
    if (!hops.isEmpty()) {
      String host = at(report, "mtr", "dst").asText();
      new MtrReader.Hop(line, host, scalars(hops.get(hops.size() - 1), true)).appendTo(log);
    }
  }

  private static Map<String, String> scalars(JsonNode object, boolean lowerCase) {
    Map<String, String> values = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      if (field.getValue().isValueNode()) {
        values.put(
            lowerCase ? field.getKey().toLowerCase(Locale.ROOT) : field.getKey(),
            field.getValue().isNull() ? "" : field.getValue().asText().strip());
      }
    }
    return values;
  }

  /** Follows keys in any letter case. */
  private static JsonNode at(JsonNode root, String... path) {
    JsonNode node = root;
    for (String key : path) {
      JsonNode parent = node;
      node = MissingNode.getInstance();
      for (Map.Entry<String, JsonNode> field : parent.properties()) {
        node = field.getKey().equalsIgnoreCase(key) ? field.getValue() : node;
      }
    }
    return node;
  }
}
