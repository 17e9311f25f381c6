package dev.tactus.sidecar.topic;

import java.util.Map;

/** A topic's levels after the channel. They travel in a header. */
public final class Subtopic {
  public static final String HEADER = "mqtt-subtopic";

  private Subtopic() {}

  /**
   * Returns what follows the channel in a message's topic: nothing, or a slash and the levels. Any
   * sender can set the header, so what a topic may not hold is replaced.
   */
  public static String suffix(Map<String, String> headers) {
    String levels = headers.get(HEADER);
    return levels == null ? "" : "/" + MqttText.clean(levels.replace('+', '\0').replace('#', '\0'));
  }
}
