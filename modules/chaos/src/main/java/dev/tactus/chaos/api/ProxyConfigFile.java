package dev.tactus.chaos.api;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.faults.internal.TextFile;
import dev.tactus.faults.internal.UserPaths;
import java.io.IOException;
import java.nio.file.Path;

/** Toxiproxy's config file, which holds what {@code /populate} takes. */
final class ProxyConfigFile {
  private static final int MAX_MIB = 16;

  private ProxyConfigFile() {}

  /** Makes the file's proxies. Unlike Toxiproxy, it does not go on after a mistake. */
  static void load(Path file, ProxyRegistry proxies) throws IOException {
    JsonNode list = read(file);
    try {
      // Only a trace has a file, which is relative to this one.
      for (JsonNode attributes : list.findParents("file")) {
        if (attributes instanceof ObjectNode object && !object.get("file").asText().isEmpty()) {
          object.put(
              "file",
              UserPaths.resolve(file.resolveSibling(""), object.get("file").asText()).toString());
        }
      }
      proxies.populate(list, created -> {});
    } catch (ApiException | IllegalArgumentException wrong) {
      String cause = String.valueOf(wrong.getMessage()).replace(ApiException.BAD_BODY, "");
      throw new IllegalArgumentException(file + ": " + cause, wrong);
    } catch (IOException failure) {
      throw new IOException(file + ": " + failure.getMessage(), failure);
    }
  }

  private static JsonNode read(Path file) throws IOException {
    try {
      JsonNode list = ApiResponse.JSON.readTree(TextFile.read(file, MAX_MIB));
      if (!list.isArray()) {
        throw new IllegalArgumentException(file + ": it must hold a JSON array of proxies");
      }
      return list;
    } catch (JsonProcessingException malformed) {
      JsonLocation at = malformed.getLocation();
      String line = at == null ? "" : ":" + at.getLineNr();
      throw new IllegalArgumentException(
          file + line + ": " + ApiResponse.describe(malformed), malformed);
    }
  }
}
