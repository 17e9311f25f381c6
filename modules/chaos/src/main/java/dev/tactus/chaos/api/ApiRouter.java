package dev.tactus.chaos.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Routes each request to its proxy or toxic.
 *
 * <p>Threads: any HTTP thread calls {@link #handle}. This object's lock guards the {@link
 * ProxyRegistry} and each {@link ToxicRegistry}.
 */
final class ApiRouter {
  /** The release of Toxiproxy whose API this follows; clients choose their requests by it. */
  private static final String VERSION = "2.12.0";

  private static final String NO_QUERY = "no route takes a query";
  private static final String NO_BODY = "this request takes no body";
  private static final ApiResponse NOT_FOUND = ApiResponse.text(404, "404 page not found\n");
  private static final ApiResponse NOT_ALLOWED = ApiResponse.text(405, "");

  private final ProxyRegistry proxies;

  ApiRouter(ProxyRegistry proxies) {
    this.proxies = proxies;
  }

  /** A query means nothing here. A change with one is refused, and a reader is warned. */
  synchronized ApiResponse handle(String method, URI target, byte[] body) {
    boolean query = target.getRawQuery() != null && !target.getRawQuery().isEmpty();
    if (query && !method.equals("GET")) {
      return ApiResponse.json(400, ApiResponse.error(new ApiException(400, NO_QUERY)));
    }
    ApiResponse response = route(method, Objects.toString(target.getRawPath(), ""), body);
    if (method.equals("GET") && (query || saysSomething(body))) {
      return response.withWarning(query ? NO_QUERY : NO_BODY);
    }
    return response;
  }

  private ApiResponse route(String method, String rawPath, byte[] body) {
    try {
      if ((method.equals("DELETE") || (method.equals("POST") && rawPath.matches("/reset/*")))
          && saysSomething(body)) {
        throw ApiException.badBody(NO_BODY);
      }
      List<String> path = Stream.of(rawPath.split("/")).skip(1).map(ApiRouter::decode).toList();
      Supplier<JsonFields> fields = () -> new JsonFields("the body", parse(body));
      if (path.size() == 1) {
        return handleRoot(method, path.get(0), body);
      }
      if (path.isEmpty() || path.size() > 4 || !path.get(0).equals("proxies")) {
        return NOT_FOUND;
      }
      if (path.size() == 2) {
        return handleProxy(method, path.get(1), fields);
      }
      if (!path.get(2).equals("toxics")) {
        return NOT_FOUND;
      }
      ToxicRegistry toxics = proxies.find(path.get(1));
      return path.size() == 3
          ? handleToxics(method, toxics, fields)
          : handleToxic(method, toxics, path.get(3), fields);
    } catch (IOException | IllegalArgumentException | ApiException failure) {
      ApiException error = ApiException.of(failure);
      return ApiResponse.json(error.status(), ApiResponse.error(error));
    }
  }

  private ApiResponse handleRoot(String method, String name, byte[] body) throws IOException {
    return switch (method + " " + name) {
      case "GET proxies" -> ApiResponse.json(200, proxies.list());
      case "POST proxies" ->
          ApiResponse.json(201, proxies.create(new JsonFields("the body", parse(body))));
      case "POST populate" -> proxies.populate(() -> parse(body));
      case "POST reset" -> {
        proxies.reset();
        yield ApiResponse.NO_CONTENT;
      }
      case "GET version" ->
          ApiResponse.json(200, ApiResponse.JSON.createObjectNode().put("version", VERSION));
      case "GET metrics" -> ProxyMetrics.of(proxies.all());
      default -> name.matches("proxies|populate|reset|version|metrics") ? NOT_ALLOWED : NOT_FOUND;
    };
  }

  private ApiResponse handleProxy(String method, String name, Supplier<JsonFields> body)
      throws IOException {
    return switch (method) {
      case "GET" -> ApiResponse.json(200, proxies.toJson(name));
      case "POST", "PATCH" -> proxies.update(name, body);
      case "DELETE" -> {
        proxies.delete(name);
        yield ApiResponse.NO_CONTENT;
      }
      default -> NOT_ALLOWED;
    };
  }

  private static ApiResponse handleToxics(
      String method, ToxicRegistry toxics, Supplier<JsonFields> body) {
    return switch (method) {
      case "GET" -> ApiResponse.json(200, toxics.list());
      case "POST" -> ApiResponse.json(200, toxics.create(body.get()));
      default -> NOT_ALLOWED;
    };
  }

  private static ApiResponse handleToxic(
      String method, ToxicRegistry toxics, String name, Supplier<JsonFields> body) {
    return switch (method) {
      case "GET" -> ApiResponse.json(200, toxics.toJson(name));
      case "POST", "PATCH" -> ApiResponse.json(200, toxics.update(name, body));
      case "DELETE" -> {
        toxics.delete(name);
        yield ApiResponse.NO_CONTENT;
      }
      default -> NOT_ALLOWED;
    };
  }

  /** Some clients give every request a body, if only an empty one. */
  private static boolean saysSomething(byte[] body) {
    String text = new String(body, StandardCharsets.UTF_8).replaceAll("\\s", "");
    return !List.of("", "{}", "[]", "null", "\"\"").contains(text);
  }

  private static String decode(String segment) {
    return URLDecoder.decode(segment.replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  private static JsonNode parse(byte[] body) {
    try {
      JsonNode json = ApiResponse.JSON.readTree(body);
      if (json.isMissingNode()) {
        throw ApiException.badBody("EOF");
      }
      return json;
    } catch (JsonProcessingException malformed) {
      throw ApiException.badBody(ApiResponse.describe(malformed));
    } catch (IOException undecodable) {
      throw ApiException.badBody("it is not UTF-8");
    }
  }
}
