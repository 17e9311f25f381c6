package dev.tactus.cli.promise;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.ClusterKey;
import dev.tactus.Link;
import dev.tactus.Node;
import dev.tactus.Reply;
import dev.tactus.SendOptions;
import dev.tactus.cli.CommandResult;
import dev.tactus.cli.DaemonProcess;
import dev.tactus.store.Store;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** A sidecar named a, with a store, as its clients see it. Its peer b rejects the text "bad". */
@Timeout(120)
class SidecarPromiseTest {
  private static final String SEND = "POST /v1/peers/b/channels/c";

  @TempDir Path folder;
  private Node b;
  private DaemonProcess a;

  @BeforeEach
  void start() throws IOException {
    b = Node.builder("b").drainTimeout(Duration.ZERO).start();
    b.messages()
        .on("c")
        .subscribeConfirmingLater(
            message -> {
              if (new String(message.payload(), UTF_8).equals("bad")) {
                message.reject("bad");
              } else {
                message.confirm();
              }
            });
    List<String> words = new ArrayList<>(List.of("sidecar", "--name", "a", "--log-format", "json"));
    words.addAll(List.of("--http", "127.0.0.1:0", "--mqtt", "127.0.0.1:0"));
    words.addAll(List.of("--peer", "b=127.0.0.1:" + b.address().getPort()));
    words.addAll(List.of("--max-message-bytes", "1000", "--drain-timeout", "0"));
    words.addAll(List.of("--data-dir", folder + "/data", "--report", folder + "/report.json"));
    a = DaemonProcess.start(folder, Map.of(), words);
    b.addPeer("a", a.address("udp"));
  }

  @AfterEach
  void stop() {
    a.close();
    b.close();
  }

  @Test
  void httpRoutesHeadersAndBodies() throws Exception {
    PromisedNames promised = new PromisedNames("http-sidecar");
    RecordingHttpClient http = new RecordingHttpClient(a.address("http"), promised);
    send(http);
    take(http, promised);
    call(http);
    fillStore(http);
    for (String path :
        "v1/peers v1/status v1/store v1/dead-letters?after=0&limit=9 v1/dead-letters/1 metrics healthz readyz openapi.yaml no-such-route"
            .split(" ")) {
      http.call("GET /" + path);
    }
    http.call("GET /");
    http.call("GET /v1/peers", "", "Origin", "http://elsewhere.test");
    http.call("DELETE /v1/status");
    http.call("POST /v1/dead-letters/1/resend");
    http.call("DELETE /v1/dead-letters/2");
    http.call("PUT /v1/peers/x", "{\"address\": \"127.0.0.1:" + b.address().getPort() + "\"}");
    http.call("DELETE /v1/peers/x");
    http.call("DELETE /v1/store/outbox/x");
    addDescribed(promised, http.callUnrecorded("GET /openapi.yaml", "").body());
    promised.check();
  }

  private static void send(RecordingHttpClient http) throws Exception {
    http.call(SEND, "hi");
    http.call(SEND + "?deadline=1m&worth=1e12&wait=confirmed", "hi");
    http.call(SEND + "?wait=stored", "hi");
    http.call(SEND + "?no-such-parameter=1", "hi");
    http.call(SEND, "bad");
    http.call(SEND, "x".repeat(1001));
    http.callUnrecorded(SEND, "hi", "Idempotency-Key", "k");
    http.call(SEND, "other", "Idempotency-Key", "k");
    http.call("POST /v1/peers/nobody/channels/c", "hi");
    http.call("POST /v1/peers/b/channels/unheard?deadline=50ms", "hi");
    http.call(SEND + "/batch", "{\"messages\": [{\"text\": \"hi\"}, {\"base64\": \"aGk=\"}]}");
    http.call(SEND + "/batch", "{\"messages\": [{\"text\": \"hi\"}, {\"text\": \"bad\"}]}");
  }

  private void take(RecordingHttpClient http, PromisedNames promised) throws Exception {
    String next = "GET /v1/channels/in/next?wait=30s&lease=1m&ordered=true";
    http.call("GET /v1/channels/in/next");
    SendOptions withHeader = SendOptions.DEFAULT.withHeader("name", "value");
    b.send("a", "in", new byte[1], withHeader).join();
    String taken = id(http.call(next));
    http.record("POST /v1/leases/ID", http.callUnrecorded("POST /v1/leases/" + taken, ""));
    http.record("POST /v1/acks/ID", http.callUnrecorded("POST /v1/acks/" + taken, ""));
    b.send("a", "in", new byte[1], withHeader).join();
    String batch = http.call("GET /v1/channels/in/batch?wait=30s&max=9").body();
    JsonNode id = new ObjectMapper().readTree(batch).at("/messages/0/id");
    http.call("POST /v1/acks", "{\"ids\": [" + id + ", \"none\"]}");
    http.call("POST /v1/acks/none");
    b.send("a", "in", new byte[1], withHeader).join();
    String events = http.call("GET /v1/channels/in/stream?lease=1ms&max=9&ordered=true").body();
    List<String> data = find("data: (.*)", events);
    promised.addJson("a stream's message", new ObjectMapper().readTree(data.get(0)));
    promised.add(
        "a stream's end: " + find("(event: .*)", events) + find("\"reason\":\"(.*?)\"", events));
    http.record(
        "POST /v1/rejects/ID",
        http.callUnrecorded("POST /v1/rejects/" + id(http.call(next)), "no"));
  }

  private void call(RecordingHttpClient http) throws Exception {
    b.messages().on("price").respond(request -> Reply.EMPTY.withHeader("name", "value"));
    http.call("POST /v1/peers/nobody+b/channels/price/request?deadline=1m", "hi");
    http.call(SEND + "/request", "bad");
    b.request("a", "in", new byte[1]);
    String id = id(http.callUnrecorded("GET /v1/channels/in/next?wait=30s", ""));
    http.record("POST /v1/replies/ID", http.callUnrecorded("POST /v1/replies/" + id, "hi"));
  }

  private static String id(HttpResponse<String> message) {
    return message.headers().firstValue("Tactus-Id").orElseThrow();
  }

  /** Leaves a backlog and at least two dead letters, so that no list is empty. */
  private static void fillStore(RecordingHttpClient http) throws Exception {
    http.callUnrecorded(SEND + "?wait=stored", "bad", "Tactus-Header-name", "value");
    http.callUnrecorded(SEND + "?wait=stored", "bad");
    http.callUnrecorded("POST /v1/peers/b/channels/unheard?wait=stored", "hi");
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> http.json("GET /v1/store").path("deadLetters").asInt() >= 2);
  }

  /** The sidecar's own tests hold this file to the table of routes, so a new route shows here. */
  private static void addDescribed(PromisedNames promised, String openApi) {
    JsonNode api = new ObjectMapper().valueToTree(new Yaml().load(openApi));
    for (var path : api.path("paths").properties()) {
      for (var operation : path.getValue().properties()) {
        String route = "route " + operation.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey();
        promised.add(route);
        for (JsonNode entry : operation.getValue().path("parameters")) {
          JsonNode parameter =
              entry.has("$ref") ? api.at(entry.get("$ref").asText().substring(1)) : entry;
          promised.add(
              route + " " + parameter.path("in").asText() + " " + parameter.path("name").asText());
        }
      }
    }
  }

  @Test
  void reportStatusStoreAndLog() throws Exception {
    PromisedNames promised = new PromisedNames("json-node");
    fillStore(new RecordingHttpClient(a.address("http"), promised));
    promised.addJson(
        "status", CommandResult.execute("status --json --http", a.address("http")).json());
    a.signal("TERM");
    assertThat(a.process().waitFor()).isZero();

    ObjectMapper mapper = new ObjectMapper();
    promised.addJson("--report", mapper.readTree(folder.resolve("report.json").toFile()));
    try (Node linked = linkedNode(new SimpleMeterRegistry())) {
      JsonNode ledger = mapper.readTree(linked.ledger().toJson());
      promised.addJson("a link", ledger.at("/links/wifi"));
      promised.addJson("a path", ledger.at("/peers/b/paths/wifi"));
    }
    promised.addJson(
        "store", CommandResult.execute("store --json --check", folder.resolve("data")).json());
    for (String line : Files.readAllLines(a.log())) {
      if (line.contains("is ready")) {
        promised.addJson("--log-format json", mapper.readTree(line));
      }
    }
    promised.check();
  }

  @Test
  void meters() throws Exception {
    PromisedNames promised = new PromisedNames("meters");
    RecordingHttpClient http = new RecordingHttpClient(a.address("http"), promised);
    http.callUnrecorded(SEND, "hi");
    http.addMetrics(promised, "tactus_");

    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    try (Node own =
        Node.builder("own")
            .bind("127.0.0.1:0")
            .key(ClusterKey.parse("01".repeat(32)))
            .store(Store.at(folder.resolve("own")))
            .meterRegistry(registry)
            .start()) {
      own.addPeer("b", "127.0.0.1:" + b.address().getPort());
      addMeters(promised, registry);
    }
    try (Node linked = linkedNode(registry)) {
      assertThat(linked.ledger().links()).containsKey("wifi");
      await().until(() -> registry.find("tactus.path.sending.cost").meter() != null);
      addMeters(promised, registry);
    }
    promised.check();
  }

  private static void addMeters(PromisedNames promised, SimpleMeterRegistry registry) {
    for (Meter meter : registry.getMeters()) {
      Meter.Id id = meter.getId();
      String name = id.getName() + " " + id.getType().name().toLowerCase(Locale.ROOT);
      id.getTags()
          .forEach(
              tag ->
                  promised.add(name + " " + RecordingHttpClient.tag(tag.getKey(), tag.getValue())));
    }
  }

  private Node linkedNode(SimpleMeterRegistry registry) {
    Node node =
        Node.builder("linked")
            .link(Link.parse("wifi=127.0.0.1,budget=1GB/day"))
            .peer("b", "127.0.0.1:" + b.address().getPort())
            .meterRegistry(registry)
            .start();
    node.send("b", "c", new byte[1]).join();
    return node;
  }

  @Test
  void mqttTopics() throws Exception {
    PromisedNames promised = new PromisedNames("mqtt");
    for (String message : List.of("to/b/c hi", "to/b/c bad", "to/nobody/c hi", "b/c hi")) {
      String[] words = message.split(" ");
      String said = mosquitto("pub", "5", words[0], "-d", "-m", words[1]);
      promised.add("publish " + message + " -> " + find("PUBACK \\(Mid: 1, RC:(\\d+)", said));
    }
    for (String version : List.of("5", "311")) {
      for (String filter : List.of("from/b/in", "from/+/in", "from/b/+", "from/#", "#")) {
        b.send("a", "in", new byte[1]).join();
        String topic = mosquitto("sub", version, filter, "-C", "1", "-W", "30", "-F", "%t");
        promised.add("subscribe " + version + " " + filter + " -> " + topic.strip());
      }
    }
    b.send("a", "again", new byte[1]).join();
    new RecordingHttpClient(a.address("http"), promised)
        .callUnrecorded("GET /v1/channels/again/next?wait=30s&lease=1ms", "");
    String properties = mosquitto("sub", "5", "from/b/again", "-C", "1", "-W", "30", "-F", "%P");
    find("(\\S+?):\\S*", properties).forEach(name -> promised.add("user property " + name));
    addLevelsAndProperties(promised);
    promised.check();
  }

  private void addLevelsAndProperties(PromisedNames promised) throws Exception {
    b.subscribe(
        "all",
        message -> {
          message.headers().forEach((name, value) -> promised.add("header " + name + ": " + value));
          SendOptions levels = SendOptions.DEFAULT.withHeader("mqtt-subtopic", "x/y");
          List.of("1", "2", "3").forEach(channel -> b.send("a", channel, new byte[1], levels));
        });
    String flags =
        "-r -m hi -D publish payload-format-indicator 1 -D publish content-type text/plain"
            + " -D publish response-topic from/b/answers -D publish correlation-data 7"
            + " -D publish user-property k 1 -D publish user-property k 2";
    mosquitto("pub", "5", "to/b/all/x/y", flags.split(" "));
    for (String filter : List.of("from/b/1/+/y", "to/a/2/#", "$share/g/from/+/3/#")) {
      String topic = mosquitto("sub", "5", filter, "-C", "1", "-W", "30", "-F", "%t");
      promised.add("subscribe 5 " + filter + " -> " + topic.strip());
    }
  }

  private String mosquitto(String verb, String version, String topic, String... more)
      throws Exception {
    String port = a.address("mqtt").replaceFirst(".*:", "");
    List<String> command = new ArrayList<>(List.of("mosquitto_" + verb, "-h", "127.0.0.1"));
    command.addAll(List.of("-p", port, "-q", "1", "-V", version, "-t", topic));
    command.addAll(List.of(more));
    return DaemonProcess.run(command.toArray(String[]::new));
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1)).toList();
  }
}
