package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** An HTTP response. */
record ApiResponse(int status, String contentType, String body) {
  static final ObjectMapper JSON = new ObjectMapper();
  static final ApiResponse NO_CONTENT = text(204, "");

  static ApiResponse json(int status, JsonNode body) {
    return new ApiResponse(status, "application/json", body.toString());
  }

  static ApiResponse text(int status, String body) {
    return new ApiResponse(status, "text/plain; charset=utf-8", body);
  }

  static ObjectNode error(ApiException error) {
    return JSON.createObjectNode().put("error", error.getMessage()).put("status", error.status());
  }
}
