package dev.tactus.sidecar.mqtt;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.StringPair;
import io.netty.handler.codec.mqtt.MqttProperties.UserProperties;
import io.netty.handler.codec.mqtt.MqttProperties.UserProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * User properties as headers, and back. Each becomes the header of its name where it can. But they
 * have an order, may repeat and may have any name, and headers do not. Where that matters, one more
 * header lists them in JSON: each as the name of its header, or else as a pair of name and value.
 */
final class UserPropertyHeaders {
  private static final String LIST = "mqtt-user-properties";
  private static final Pattern HEADER_NAME = Pattern.compile("[A-Za-z0-9!#$%&'*+.^_`|~-]{1,128}");

  /** Leaves room for the sidecar's own headers, and for a tracer's. */
  private static final int MAX_HEADERS = 48;

  private static final ObjectMapper JSON = new ObjectMapper();

  private UserPropertyHeaders() {}

  static SendOptions addTo(SendOptions options, MqttProperties properties) {
    SendOptions all = options;
    ArrayNode list = JSON.createArrayNode();
    boolean listNeeded = false;
    String previous = "";
    for (StringPair pair : pairs(properties)) {
      if (isSidecars(pair.key)) {
        continue;
      }
      if (canBeHeader(pair.key, all.headers())) {
        all = all.withHeader(pair.key, pair.value);
        list.add(pair.key);
        listNeeded |= pair.key.compareToIgnoreCase(previous) < 0;
        previous = pair.key;
      } else {
        list.addArray().add(pair.key).add(pair.value);
        listNeeded = true;
      }
    }
    return listNeeded ? all.withHeader(LIST, list.toString()) : all;
  }

  /** Whether a bridge passes on the mark that another sidecar gave the message. */
  static boolean hasRedeliveredMark(MqttProperties properties) {
    return !properties.isEmpty()
        && pairs(properties).contains(new StringPair(PropertyHeaders.REDELIVERED, "true"));
  }

  /** Returns those of the list in its order, and then the other headers by name. */
  static List<UserProperty> toProperties(Map<String, String> headers) {
    Map<String, String> unlisted = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    unlisted.putAll(headers);
    unlisted.keySet().removeIf(name -> isSidecars(name) || hasReservedPrefix(name));
    List<UserProperty> properties = new ArrayList<>();
    for (JsonNode entry : readList(headers.getOrDefault(LIST, "[]"))) {
      String name = entry.isArray() ? entry.path(0).asText() : entry.asText();
      String value = entry.isArray() ? entry.path(1).asText() : unlisted.remove(name);
      if (value != null && !isSidecars(name)) {
        properties.add(property(name, value));
      }
    }
    unlisted.forEach((name, value) -> properties.add(property(name, value)));
    return properties;
  }

  private static List<StringPair> pairs(MqttProperties properties) {
    return properties.getProperty(MqttProperties.USER_PROPERTY) instanceof UserProperties all
        ? all.value()
        : List.of();
  }

  private static boolean canBeHeader(String name, Map<String, String> headers) {
    return headers.size() < MAX_HEADERS
        && HEADER_NAME.matcher(name).matches()
        && !hasReservedPrefix(name)
        && !headers.containsKey(name);
  }

  /** The receiving sidecar sets these, so they never appear twice. */
  private static boolean isSidecars(String name) {
    return name.equalsIgnoreCase(PropertyHeaders.ID)
        || name.equalsIgnoreCase(PropertyHeaders.REDELIVERED);
  }

  private static boolean hasReservedPrefix(String name) {
    return name.regionMatches(true, 0, PropertyHeaders.PREFIX, 0, PropertyHeaders.PREFIX.length());
  }

  private static JsonNode readList(String json) {
    try {
      return JSON.readTree(json);
    } catch (JsonProcessingException notJson) {
      return JSON.createArrayNode();
    }
  }

  private static UserProperty property(String name, String value) {
    return new UserProperty(MqttText.clean(name), MqttText.clean(value));
  }
}
