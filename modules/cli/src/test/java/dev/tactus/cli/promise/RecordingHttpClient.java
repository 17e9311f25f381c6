package dev.tactus.cli.promise;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Calls an HTTP API, and notes the shape of each answer: its status, headers and JSON. */
final class RecordingHttpClient {
  private static final Pattern SAMPLE = Pattern.compile("(?m)^(\\w+)\\{(.*)} \\S+$");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");

  /** The labels whose values are our words, and not the user's. */
  private static final Set<String> OUR_LABELS =
      Set.of("state", "reason", "purpose", "direction", "protocol");

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final String address;
  private final PromisedNames promised;

  RecordingHttpClient(String address, PromisedNames promised) {
    this.address = address;
    this.promised = promised;
  }

  /** Takes a request as {@code POST /path}, and notes nothing. */
  HttpResponse<String> callUnrecorded(String request, String body, String... headers)
      throws IOException, InterruptedException {
    String[] words = request.split(" ");
    HttpRequest.Builder builder =
        HttpRequest.newBuilder(URI.create("http://" + address + words[1]))
            .method(words[0], HttpRequest.BodyPublishers.ofString(body));
    if (headers.length > 0) {
      builder.headers(headers);
    }
    return client.send(builder.build(), HttpResponse.BodyHandlers.ofString());
  }

  JsonNode json(String request) throws IOException, InterruptedException {
    return new ObjectMapper().readTree(callUnrecorded(request, "").body());
  }

  HttpResponse<String> call(String request) throws IOException, InterruptedException {
    return call(request, "");
  }

  HttpResponse<String> call(String request, String body, String... headers)
      throws IOException, InterruptedException {
    return record(request, callUnrecorded(request, body, headers));
  }

  /** Notes an answer under a name that is the same in each run. */
  HttpResponse<String> record(String request, HttpResponse<String> answer) throws IOException {
    String line = request + " -> " + answer.statusCode();
    String type = answer.headers().firstValue("content-type").orElse("").replaceFirst(";.*", "");
    promised.add((line + " " + type).strip());
    answer.headers().map().keySet().stream()
        .filter(name -> name.matches("tactus-.*|allow|retry-after|www-authenticate"))
        .forEach(name -> promised.add(line + " header " + name));
    if (type.endsWith("json")) {
      JsonNode json = new ObjectMapper().readTree(answer.body());
      promised.addJson(line, json);
      if (type.contains("problem")) {
        promised.add(line + " reason " + json.path("reason").asText());
      }
    }
    return answer;
  }

  /** Adds each Prometheus metric that starts so, with the names of its labels. */
  void addMetrics(PromisedNames meters, String prefix) throws IOException, InterruptedException {
    Matcher sample = SAMPLE.matcher(callUnrecorded("GET /metrics", "").body());
    while (sample.find()) {
      String name = sample.group(1);
      if (name.startsWith(prefix)) {
        LABEL
            .matcher(sample.group(2))
            .results()
            .forEach(label -> meters.add(name + " " + tag(label.group(1), label.group(2))));
      }
    }
  }

  static String tag(String key, String value) {
    return OUR_LABELS.contains(key) ? key + "=" + value : key;
  }
}
