package dev.tactus.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ToxiproxyApiTest {
  private ApiFixture api;
  private LoopbackSocket server;

  @BeforeEach
  void start() throws Exception {
    api = new ApiFixture(ChaosServer.builder());
    server = new LoopbackSocket();
    api.proxy(server.address());
    api.toxic("loss", "");
  }

  @AfterEach
  void stop() {
    api.close();
    server.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          GET    | /proxies/x             | ``                          | 404 | proxy not found
          DELETE | /proxies/p/toxics/x    | ``                          | 404 | toxic not found
          GET    | /other                 | ``                          | 404 | 404 page not found
          PUT    | /proxies               | ``                          | 405 | ``
          POST   | /proxies               | ``                          | 400 | bad request body: EOF
          POST   | /proxies               | {                           | 400 | bad request body
          POST   | /proxies               | {}                          | 400 | missing required field: name
          POST   | /proxies               | {'name':'q'}                | 400 | required field: upstream
          POST   | /proxies               | {'name':'q','upstream':'x'} | 400 | must be host:port
          POST   | /proxies               | {'Name':'p','upstream':'x'} | 409 | proxy already exists
          POST   | /populate              | [{'name':'q'}]              | 400 | upstream at proxy 1
          POST   | /proxies/p/toxics      | {'type':'x'}                | 400 | invalid toxic type
          POST   | /proxies/p/toxics      | {'type':'slicer'}           | 400 | only for TCP
          POST   | /proxies/p/toxics      | {'type':'trace'}            | 400 | required field: file
          POST   | /proxies/p/toxics      | {'type':'mtu','stream':'x'} | 400 | stream was invalid
          POST   | /proxies/p/toxics      | {'type':'mtu','name':'loss'}| 409 | toxic already exists
          PATCH  | /proxies/p/toxics/loss | {'toxicity':2}              | 400 | from 0 to 1
          PATCH  | /proxies/p/toxics/loss | {'attributes':{'probability':30}} | 400 | from 0 to 1
          PATCH  | /proxies/p/toxics/loss | {'attributes':{'chance':1}} | 400 | [burst, probability]
          PATCH  | /proxies/p/toxics/loss | {'atributes':{}}            | 400 | no key 'atributes'
          PATCH  | /proxies/p/toxics/loss | {'stream':'downstream'}     | 400 | stream cannot change
          PATCH  | /proxies/p/toxics/loss | {'type':'mtu'}              | 400 | type cannot change
          PATCH  | /proxies/p/toxics/loss | {'toxicity':0,'toxicity':1} | 400 | Duplicate field
          PATCH  | /proxies/p/toxics/loss | {'toxicity':0,'Toxicity':1} | 400 | twice
          PATCH  | /proxies/p/toxics/loss | {} {'toxicity':0}           | 400 | more follows
          PATCH  | /proxies/p             | {'name':'q'}                | 400 | name cannot change
          PATCH  | /proxies/p             | {'enable':false}            | 400 | no key 'enable'
          PATCH  | /proxies/p             | {'protocol':'sctp'}         | 400 | udp, tcp or both
          PATCH  | /proxies/p             | {'toxics':[{'type':'mtu'}]} | 400 | leaves its toxics
          PATCH  | /proxies/p?enabled=no  | {}                          | 400 | takes a query
          POST   | /reset                 | {'name':'q'}                | 400 | takes no body
          POST   | /proxies  | {'name':'q','upstream':'x:1','toxics':[{}]}   | 400 | invalid toxic type
          POST   | /populate | [{'name':'q','upstream':'x:1','toxics':{}}]   | 400 | at proxy 1
          POST   | /populate | [{'name':'q','upstream':'x'},{'name':'q','upstream':'y'}] | 400 | again
          """)
  void refusesAsToxiproxyDoesAndChangesNothing(
      String method, String path, String body, int status, String words) throws Exception {
    var before = api.ok("GET", "/proxies", "");
    HttpResponse<String> response = api.call(method, path, body);
    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(response.body()).contains(words);
    assertThat(api.ok("GET", "/proxies", "")).isEqualTo(before);
  }

  @Test
  void toxicHasToxiproxysDefaults() throws Exception {
    assertThat(
            api.call("POST", "/proxies/p/toxics", "{'type':'latency'}").body().replace('"', '\''))
        .isEqualTo(
            "{'attributes':{'jitter':0,'latency':0},'name':'latency_downstream','type':'latency',"
                + "'stream':'downstream','toxicity':1}");
  }

  @Test
  void populateKeepsWhatIsUnchangedAndReplacesTheRest() throws Exception {
    String listen = api.ok("GET", "/proxies/p", "").get("listen").asText();
    String entry = "[{'name':'p','listen':'%s','upstream':'%s'}]";
    HttpResponse<String> same =
        api.call("POST", "/populate", entry.formatted(listen, server.address()));
    assertThat(same.statusCode()).isEqualTo(201);
    assertThat(same.body()).contains("loss");
    try (LoopbackSocket other = new LoopbackSocket()) {
      var replaced = api.ok("POST", "/populate", entry.formatted(listen, other.address()));
      assertThat(replaced.at("/proxies/0/toxics")).isEmpty();
      server.send(LoopbackSocket.at(listen), "moved");
      assertThat(other.receiveText()).isEqualTo("moved");
    }
  }

  @Test
  void populateAppliesTheStateAndToxicsThatItIsGiven() throws Exception {
    String listen = api.ok("GET", "/proxies/p", "").get("listen").asText();
    String entry =
        "[{'name':'p','listen':'%s','upstream':'%s','enabled':false,'toxics':[{'type':'noop'}]}]";
    var proxy = api.ok("POST", "/populate", entry.formatted(listen, server.address()));
    assertThat(proxy.findValuesAsText("type")).containsExactly("noop");
    assertThat(proxy.findValuesAsText("enabled")).containsExactly("false");
  }

  @Test
  void aProxyThatIsSentBackKeepsItsToxicsWithAWarningIfTheyHaveChanged() throws Exception {
    String seen = api.ok("GET", "/proxies/p", "").toString();
    assertThat(api.call("POST", "/proxies/p", seen).headers().allValues("Warning")).isEmpty();
    api.ok("DELETE", "/proxies/p/toxics/loss", "");
    HttpResponse<String> stale = api.call("POST", "/proxies/p", seen);
    assertThat(stale.statusCode()).isEqualTo(200);
    assertThat(stale.body()).doesNotContain("loss");
    assertThat(stale.headers().firstValue("Warning")).get().asString().contains("its toxics");
  }

  @Test
  void eachAnswerHasAnIdOfItsOwnAndAReadersQueryGetsAWarning() throws Exception {
    var first = api.call("GET", "/proxies?name=q", "").headers();
    var second = api.call("GET", "/none", "").headers();
    assertThat(first.firstValue("X-Toxiproxy-Request-Id"))
        .isPresent()
        .isNotEqualTo(second.firstValue("X-Toxiproxy-Request-Id"));
    assertThat(first.firstValue("Warning")).hasValue("299 - \"no route takes a query\"");
  }

  @Test
  void listenStaysAsItWasGivenUntilItIsBound() throws Exception {
    String body = "{'name':'q','listen':'localhost:0','upstream':'127.0.0.1:9','enabled':false}";
    assertThat(api.ok("POST", "/proxies", body).get("listen").asText()).isEqualTo("localhost:0");
    assertThat(api.ok("PATCH", "/proxies/q", "{'enabled':true}").get("listen").asText())
        .matches("127.0.0.1:[1-9]\\d+");
  }

  @Test
  void proxyStaysWhereItWasIfItsNewPortIsTaken() throws Exception {
    var before = api.ok("GET", "/proxies/p", "");
    try (LoopbackSocket taken = new LoopbackSocket()) {
      var response = api.call("PATCH", "/proxies/p", "{'listen':'" + taken.address() + "'}");
      assertThat(response.statusCode()).isEqualTo(500);
      assertThat(response.body()).contains(taken.address(), "in use");
    }
    assertThat(api.call("PATCH", "/proxies/p", "{'listen':'" + server.address() + "'}").body())
        .contains("own address");
    assertThat(api.ok("GET", "/proxies/p", "")).isEqualTo(before);
  }

  @Test
  void namesStayTextInPathsAndMetrics() throws Exception {
    api.ok("POST", "/proxies", "{'name':'a/b+\\u0022\\n','upstream':'" + server.address() + "'}");
    assertThat(api.ok("GET", "/proxies/a%2Fb+%22%0A", "").get("name").asText())
        .isEqualTo("a/b+\"\n");
    assertThat(api.call("GET", "/metrics", "").body()).contains("proxy=\"a/b+\\\"\\n\"");
  }

  @Test
  void fileThatIsNoTraceIsNotQuoted(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("notes"), "private words");
    String body = "{'type':'trace','attributes':{'file':'" + file + "'}}";
    assertThat(api.call("POST", "/proxies/p/toxics", body).body())
        .contains("is not a trace")
        .doesNotContain("private");
  }

  @ParameterizedTest
  @CsvSource({"User-Agent,Mozilla/5.0", "Origin,null", "Sec-Fetch-Site,cross-site"})
  void refusesBrowsers(String header, String value) throws Exception {
    assertThat(api.call("DELETE", "/proxies/p", "", header, value).statusCode()).isEqualTo(403);
    assertThat(api.ok("GET", "/proxies", "")).hasSize(1);
  }

  @Test
  void tokenIsNeededBeyondLoopbackAndThenChecked() throws Exception {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ChaosServer.builder().api("0.0.0.0:0").start())
        .withMessageContaining("needs a token");
    try (ApiFixture guarded = new ApiFixture(ChaosServer.builder().token("sesame"))) {
      assertThat(guarded.call("GET", "/proxies", "").statusCode()).isEqualTo(401);
      for (String wrong : new String[] {"Bearer sesam", "Basic !"}) {
        assertThat(guarded.call("GET", "/proxies", "", "Authorization", wrong).statusCode())
            .isEqualTo(401);
      }
      for (String right : new String[] {"Bearer sesame", "Basic dTpzZXNhbWU="}) {
        assertThat(guarded.call("GET", "/proxies", "", "Authorization", right).statusCode())
            .isEqualTo(200);
      }
    }
  }
}
