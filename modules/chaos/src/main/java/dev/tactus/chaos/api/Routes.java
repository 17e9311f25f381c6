package dev.tactus.chaos.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Sends each request to its proxy or toxic, one at a time. */
final class Routes {
  /** The release of Toxiproxy whose API this follows; clients choose their requests by it. */
  private static final String VERSION = "2.12.0";

  private static final Reply NOT_FOUND = Reply.text(404, "404 page not found\n");
  private static final Reply NOT_ALLOWED = Reply.text(405, "");

  private final Proxies proxies;

  Routes(Proxies proxies) {
    this.proxies = proxies;
  }

  synchronized Reply answer(String method, String rawPath, byte[] body) {
    try {
      List<String> path = Stream.of(rawPath.split("/")).skip(1).map(Routes::decode).toList();
      Supplier<Fields> fields = () -> new Fields("the body", parse(body));
      if (path.size() == 1) {
        return top(method, path.get(0), body);
      }
      if (path.isEmpty() || path.size() > 4 || !path.get(0).equals("proxies")) {
        return NOT_FOUND;
      }
      if (path.size() == 2) {
        return proxy(method, path.get(1), fields);
      }
      if (!path.get(2).equals("toxics")) {
        return NOT_FOUND;
      }
      Toxics toxics = proxies.find(path.get(1));
      return path.size() == 3
          ? toxics(method, toxics, fields)
          : toxic(method, toxics, path.get(3), fields);
    } catch (IOException | IllegalArgumentException | ApiException failure) {
      ApiException error = ApiException.of(failure);
      return Reply.json(error.status(), Reply.error(error));
    }
  }

  private Reply top(String method, String name, byte[] body) throws IOException {
    return switch (method + " " + name) {
      case "GET proxies" -> Reply.json(200, proxies.list());
      case "POST proxies" -> Reply.json(201, proxies.create(new Fields("the body", parse(body))));
      case "POST populate" -> proxies.populate(parse(body));
      case "POST reset" -> {
        proxies.reset();
        yield Reply.NO_CONTENT;
      }
      case "GET version" -> Reply.json(200, Reply.JSON.createObjectNode().put("version", VERSION));
      case "GET metrics" -> Metrics.of(proxies.all());
      default -> name.matches("proxies|populate|reset|version|metrics") ? NOT_ALLOWED : NOT_FOUND;
    };
  }

  private Reply proxy(String method, String name, Supplier<Fields> body) throws IOException {
    return switch (method) {
      case "GET" -> Reply.json(200, proxies.show(name));
      case "POST", "PATCH" -> Reply.json(200, proxies.update(name, body));
      case "DELETE" -> {
        proxies.delete(name);
        yield Reply.NO_CONTENT;
      }
      default -> NOT_ALLOWED;
    };
  }

  private static Reply toxics(String method, Toxics toxics, Supplier<Fields> body) {
    return switch (method) {
      case "GET" -> Reply.json(200, toxics.list());
      case "POST" -> Reply.json(200, toxics.create(body.get()));
      default -> NOT_ALLOWED;
    };
  }

  private static Reply toxic(String method, Toxics toxics, String name, Supplier<Fields> body) {
    return switch (method) {
      case "GET" -> Reply.json(200, toxics.show(name));
      case "POST", "PATCH" -> Reply.json(200, toxics.update(name, body));
      case "DELETE" -> {
        toxics.delete(name);
        yield Reply.NO_CONTENT;
      }
      default -> NOT_ALLOWED;
    };
  }

  private static String decode(String segment) {
    return URLDecoder.decode(segment.replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  private static JsonNode parse(byte[] body) {
    try {
      JsonNode json = Reply.JSON.readTree(body);
      if (json.isMissingNode()) {
        throw ApiException.badBody("EOF");
      }
      return json;
    } catch (JsonProcessingException malformed) {
      throw ApiException.badBody(malformed.getOriginalMessage());
    } catch (IOException undecodable) {
      throw ApiException.badBody("it is not UTF-8");
    }
  }
}
