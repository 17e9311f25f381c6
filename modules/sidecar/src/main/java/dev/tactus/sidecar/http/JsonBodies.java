package dev.tactus.sidecar.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;

/** Reads and writes the API's JSON bodies. */
final class JsonBodies {
  static final String TYPE = "application/json";
  static final int MAX_BYTES = 4 << 20;
  static final int MAX_BATCH = 1000;

  /** Counting tokens keeps a body of many tiny values from growing a large tree. */
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxTokenCount(50L * MAX_BATCH).build())
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private JsonBodies() {}

  static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** Writes {@code NOT_WORTH_IT} as {@code not-worth-it}. */
  static String kebabCase(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static byte[] write(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads an object with just this one field, and returns the field's value. */
  static JsonNode field(byte[] body, String name, String example) {
    JsonNode root;
    try {
      root = MAPPER.readTree(body);
    } catch (StreamConstraintsException e) {
      throw tooMany();
    } catch (IOException e) {
      String why = e instanceof JsonProcessingException json ? json.getOriginalMessage() : "" + e;
      throw Problem.badRequest("the body is not JSON such as " + example + ": " + why);
    }
    if (root.size() != 1 || !root.has(name)) {
      throw Problem.badRequest("the body must have the one field '" + name + "': " + example);
    }
    return root.get(name);
  }

  /** Reads an object whose one field is a list of at most {@link #MAX_BATCH} values. */
  static JsonNode list(byte[] body, String name, String example) {
    JsonNode list = field(body, name, example);
    if (!list.isArray()) {
      throw Problem.badRequest("'" + name + "' must be a list, as in " + example);
    }
    if (list.size() > MAX_BATCH) {
      throw tooMany();
    }
    return list;
  }

  private static Problem tooMany() {
    return new Problem(
        413,
        "too-large",
        "a batch holds at most " + MAX_BATCH + " entries, with about 20,000 headers in all");
  }
}
