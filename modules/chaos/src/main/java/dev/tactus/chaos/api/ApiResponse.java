package dev.tactus.chaos.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP response.
 *
 * @param warning names a part of the request that had no effect; never in the request's own words
 */
record ApiResponse(int status, String contentType, String body, @Nullable String warning) {
  static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();
  static final ApiResponse NO_CONTENT = text(204, "");

  static ApiResponse json(int status, JsonNode body) {
    return new ApiResponse(status, "application/json", body.toString(), null);
  }

  static ApiResponse text(int status, String body) {
    return new ApiResponse(status, "text/plain; charset=utf-8", body, null);
  }

  ApiResponse withWarning(String text) {
    return new ApiResponse(status, contentType, body, text);
  }

  /** Says what is wrong with some JSON, without the parser's own affairs. */
  static String describe(JsonProcessingException malformed) {
    String message = malformed.getOriginalMessage();
    return message.startsWith("Trailing token")
        ? "more follows the end of the JSON"
        : message.replaceFirst("(?s) \\((start marker|for \\w+ starting|not recognized).*", "");
  }

  static ObjectNode error(ApiException error) {
    return JSON.createObjectNode().put("error", error.getMessage()).put("status", error.status());
  }
}
