package dev.tactus.cli.measurements;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Conditions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a link from what {@code --report} or {@code GET /v1/peers} wrote. The JSON may have a
 * title, log lines or HTTP headers around it, and may have been through an editor.
 */
final class LedgerReportReader {
  private static final int NAMES_SHOWN = 10;
  private static final Pattern OBJECT_START = Pattern.compile("(?m)^[ \\t]*\\{");
  private static final Pattern PEERS = Pattern.compile("(?i)\"peers\"");

  private final Path file;
  private final String text;

  LedgerReportReader(Path file, String text) {
    this.file = file;
    this.text = text.replace('\u00A0', ' ').replace('\uFEFF', ' ');
  }

  static boolean isReport(String text) {
    return OBJECT_START.matcher(text).find() && PEERS.matcher(text).find();
  }

  MeasuredLink readLink(@Nullable String wanted) throws IOException {
    JsonNode peers = field(parse(), "peers");
    if (!peers.isObject() || peers.isEmpty()) {
      throw error("it lists no \"peers\"; give a file that --report wrote");
    }
    List<String> names = peers.properties().stream().map(Map.Entry::getKey).toList();
    if (wanted == null ? names.size() > 1 : !names.contains(wanted)) {
      String shown = String.join(", ", names.subList(0, Math.min(names.size(), NAMES_SHOWN)));
      throw error(
          (wanted == null ? "it has " + names.size() + " peers" : "it has no peer " + wanted)
              + "; pick one with --peer: "
              + shown
              + (names.size() > NAMES_SHOWN ? ", ..." : ""));
    }
    String name = wanted != null ? wanted : names.get(0);
    return readLink(name, peers.get(name));
  }

  private MeasuredLink readLink(String name, JsonNode peer) {
    if (field(peer, "state").asText().equalsIgnoreCase("connecting")) {
      throw error("peer " + name + " was still connecting, so its link was not measured");
    }
    double delay = number(name, peer, "oneWayDelayMs", Conditions.MAX_DELAY);
    double out = number(name, peer, "lossOut", 1);
    double in = number(name, peer, "lossIn", 1);
    String summary =
        "peer %s, %s ms each way, %s loss out and %s in. Read as a node's report."
            .formatted(
                name.replaceAll("\\p{Cc}", "?"),
                NumberText.of(delay),
                NumberText.percent(out),
                NumberText.percent(in));
    double loss = out == in ? out : MeasuredLink.oneWayLoss((1 - out) * (1 - in));
    return new MeasuredLink(delay, loss, summary, new double[0], 0);
  }

  private double number(String name, JsonNode peer, String key, double highest) {
    JsonNode value = field(peer, key);
    if (value.isMissingNode()) {
      throw error("peer " + name + " has no \"" + key + "\"");
    }
    double number = value.isNumber() || value.isTextual() ? value.asDouble(-1) : -1;
    if (!(number >= 0 && number <= highest)) {
      throw error(
          "\"%s\" of peer %s must be a number from 0 to %s, but is %s"
              .formatted(key, name, NumberText.of(highest), value));
    }
    return number;
  }

  private JsonNode parse() throws IOException {
    Matcher start = OBJECT_START.matcher(text);
    int from = start.find() ? start.start() : 0;
    JsonMapper mapper =
        JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();
    try (JsonParser parser = mapper.createParser(text.substring(from))) {
      JsonNode report = mapper.readTree(parser);
      String rest = text.substring(from + (int) parser.currentLocation().getCharOffset());
      if (OBJECT_START.matcher(rest).find()) {
        throw error("it holds more than one report; keep only the one to plan from");
      }
      return report;
    } catch (JsonProcessingException broken) {
      JsonLocation where = broken.getLocation();
      long line = text.substring(0, from).lines().count() + (where == null ? 1 : where.getLineNr());
      String cause =
          broken
              .getOriginalMessage()
              .replaceFirst("(?s) \\((start marker|for \\w+ starting) at .*", "");
      throw new IllegalArgumentException(file + ", line " + line + ": not JSON: " + cause, broken);
    }
  }

  /** Finds a key in any letter case. */
  private static JsonNode field(JsonNode object, String key) {
    return object.properties().stream()
        .filter(entry -> entry.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(MissingNode.getInstance());
  }

  private IllegalArgumentException error(String cause) {
    return new IllegalArgumentException(file + ": " + cause);
  }
}
