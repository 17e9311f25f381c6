package dev.tactus.cli.node;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.Message;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;

/** A message as one line of JSON. */
public final class MessageJson {
  private MessageJson() {}

  /**
   * Returns it in UTF-8, with the payload as {@code text} if that is UTF-8, or else as {@code
   * base64}.
   */
  public static byte[] of(Message message) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("id", message.id())
            .put("from", message.sender())
            .put("redelivered", message.redelivered());
    message.headers().forEach(json.putObject("headers")::put);
    try {
      json.put("text", StandardCharsets.UTF_8.newDecoder().decode(message.buffer()).toString());
    } catch (CharacterCodingException binary) {
      json.put("base64", message.payload());
    }
    return json.toString().getBytes(StandardCharsets.UTF_8);
  }
}
