package dev.tactus.cli.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.cli.DaemonProcess;
import dev.tactus.cli.commands.SidecarCommand;
import dev.tactus.faults.Faults;
import dev.tactus.internal.input.ByteSizes;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class SidecarConfigTest {
  private static final String TOKEN = "0123456789abcdef";

  @TempDir Path folder;

  static SidecarConfig load(Path file, Map<String, String> variables, String... flags)
      throws IOException {
    var parsed = new CommandLine(new SidecarCommand()).parseArgs(flags);
    return SidecarConfig.load(new SidecarConfig.Sources(file, variables, parsed));
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("s.yaml"), text);
  }

  @Test
  void linksComeInEachFormAndAreMergedByName() throws Exception {
    Path file =
        file(
            """
            name: a
            insecure: true
            tcp: yes
            links:
              - wifi: wlan0
              - lte: {where: wwan0, c_byte: 0.1, budget: 50MB/month}
              - sat=sat0,c-send=9
            """);
    Map<String, String> variables = Map.of("TACTUS_LINKS", "sat=sat1,c-send=8; lan=eth0");
    NodeOptions node =
        load(file, variables, "--link", "lan=eth1", "--link", "wifi=wlan1").options().node;

    assertThat(node.tcp).isTrue();
    assertThat(node.links)
        .containsExactly(
            "wifi=wlan1",
            "lte=wwan0,c-byte=0.1,budget=50MB/month",
            "sat=sat1,c-send=8",
            "lan=eth1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{x: {where: lo, c-sent: 1}}|unknown key 'c-sent'; did you mean 'c-send'?",
        "{x: {c-send: 1}}|the link 'x' needs 'where'",
        "{x: {where: lo, c-send: free}}|link 'x': c-send must be a price",
        "{x: {where: lo, c-send: '0,5'}}|c-send of the link 'x' may not hold a comma",
        "[x=lo, x=127.0.0.2]|link 'x' is listed twice",
        "[a=a, b=b, c=c, d=d, e=e]|link 'e' is one too many"
      })
  void aWrongLinkIsNamedWithItsLine(String links, String complaint) throws Exception {
    Path file = file("name: a\nlinks: " + links + "\n");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(file, Map.of()))
        .withMessageContaining("s.yaml:2: " + complaint);
  }

  @Test
  void flagsWinOverVariablesAndVariablesOverTheFile() throws Exception {
    Path file =
        file(
            """
            name: a
            lease: 1s
            client-timeout: 1s
            drain-timeout: 1s
            insecure: true
            peers: {a: "127.0.0.1:1", b: "127.0.0.1:2", c: "127.0.0.1:3", d: "127.0.0.1:4"}
            """);
    Map<String, String> variables =
        Map.of(
            "TACTUS_CONFIG", file.toString(),
            "TACTUS_LEASE", "2s",
            "TACTUS_CLIENT_TIMEOUT", "2s",
            "TACTUS_INSECURE", "no",
            "TACTUS_NAME", "",
            "TACTUS_PEERS", "c=127.0.0.1:30, d=127.0.0.1:40");
    SidecarOptions options =
        load(null, variables, "--lease", "3s", "--peer", "d=127.0.0.1:400").options();

    assertThat(options.settings().drainTimeout()).isEqualTo(Duration.ofSeconds(1));
    assertThat(options.settings().clientTimeout()).isEqualTo(Duration.ofSeconds(2));
    assertThat(options.settings().lease()).isEqualTo(Duration.ofSeconds(3));
    assertThat(options.node.insecure).isFalse();
    assertThat(options.node.peers())
        .isEqualTo(Map.of("b", "127.0.0.1:2", "c", "127.0.0.1:30", "d", "127.0.0.1:400"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          pears: {}                     | s.yaml:2: unknown key 'pears'; did you mean 'peers'?
          key: x                        | s.yaml:2: unknown key 'key'; did you mean 'key-file'?
          token: x                      | did you mean 'token-file'?
          channels: {c: {price: 1}}     | s.yaml:2: unknown key 'price'; did you mean 'prices'?
          channels: {c: {prices: free}} | s.yaml:2: prices must be realtime
          Name: b                       | s.yaml:2: 'Name' is given twice
          lease: 30                     | s.yaml:2: lease must be a time
          lease:                        | s.yaml:2: lease has no value
          insecure: maybe               | s.yaml:2: insecure must be true or false
          max-peer-bytes: 1,5MB         | s.yaml:2: max-peer-bytes must be a size
          max-peers: 99999999999        | s.yaml:2: the number 99999999999 is out of range
          peers: {b: nowhere}           | s.yaml:2: the address 'nowhere' must be host:port
          bind: [::1]:7400              | s.yaml:2: not valid YAML: put the IPv6 address in quotes
          peers: [b=[fe80::1%lo]:7400]  | s.yaml:2: not valid YAML: put the IPv6 address in quotes
          data-dir: ~                   | s.yaml:2: data-dir is '~', which means no value
          faults: {los: 5%}             | s.yaml:2: there is no fault 'los'
          key-file: missing.key         | s.yaml:2:
          bind: 0.0.0.0:7400            | needs a cluster key
          http: 0.0.0.0:7480            | needs a token
          mqtt: 0.0.0.0:1883            | needs a token
          tls-key: k.pem                | both tls-cert and tls-key
          """)
  void aMistakeIsNamedWithItsLine(String line, String message) throws Exception {
    Path file = file("name: a\n" + line + "\n");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(file, Map.of()))
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"off", "No", "false", "none", "null", "~"})
  void whatIsOffByDefaultMayBeSwitchedOff(String off) throws Exception {
    Path file = file("name: a\nmqtt: 127.0.0.1:1883\nbudget: " + off + "\nfaults: " + off);

    SidecarConfig config = load(file, Map.of("TACTUS_MQTT", off));

    assertThat(config.rawValues()).containsOnlyKeys("name");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "trace=drive.csv, loss=5%",
        "{trace: drive.csv, loss: 5%}",
        "\n  loss: 0.05\n  trace: drive.csv",
        "[loss=5%, trace: drive.csv]"
      })
  void faultsMayBeAMapAndTheirTraceLiesBesideTheFile(String faults) throws Exception {
    Path trace = Files.writeString(folder.resolve("drive.csv"), "rtt_ms\n20\n22\n");

    String list = load(file("name: a\nfaults: " + faults), Map.of()).options().node.faults;

    assertThat(Faults.parse(list)).hasToString("loss=5%,trace=" + trace);
  }

  @Test
  void aTildeIsTheHomeDirectoryUnlessAStoreAlreadyLiesUnderThatName() throws Exception {
    Path file = file("name: a\ndata-dir: ~/tactus-data");
    Path home = Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home")));
    assertThat(load(file, Map.of()).options().dataDir).isEqualTo(home.resolve("tactus-data"));
    assertThat(load(file, Map.of("TACTUS_DATA_DIR", "~/b")).options().dataDir)
        .isEqualTo(home.resolve("b"));
    assertThat(load(file, Map.of(), "--data-dir=~/c").options().dataDir)
        .isEqualTo(home.resolve("c"));

    Path old = Files.createDirectories(folder.resolve("~/tactus-data"));
    assertThat(load(file, Map.of()).options().dataDir).isEqualTo(old);
  }

  @Test
  void aMistakeInAVariableNamesTheVariable() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(null, Map.of("TACTUS_NAME", "a", "TACTUS_LEASE", "soon")))
        .withMessageStartingWith("TACTUS_LEASE: lease must be");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileReadsTheSameHoweverItWasSaved(String charset) throws Exception {
    String text =
        "\uFEFF# title\r\n---\r\n\r\nNAME:\u00A0zürich \r\nmax_message_bytes: 1.5 KiB\r\n"
            + "tokenFile: token\r\nPeers:\r\n  - no=127.0.0.1:1\r\n  - 007: 127.0.0.1:2\r\n";
    Path file = Files.writeString(folder.resolve("s.yaml"), text, Charset.forName(charset));
    Files.writeString(folder.resolve("token"), "\uFEFF" + TOKEN + "\r\n", Charset.forName(charset));

    SidecarConfig config = load(file, Map.of());
    assertThat(config.options().node.name).isEqualTo("zürich");
    assertThat(ByteSizes.parse("size", config.options().maxMessageBytes)).isEqualTo(1536);
    assertThat(config.options().node.peers()).containsOnlyKeys("no", "007");
    assertThat(config.credentials().admits(TOKEN.getBytes(StandardCharsets.UTF_8))).isTrue();
    assertThat(config.credentials().admits(null)).isFalse();
  }

  @Test
  void aLegacyCodePageIsRefusedWhereItMatters() throws Exception {
    Path file = folder.resolve("s.yaml");
    Files.writeString(file, "# café\nname: zürich\n", StandardCharsets.ISO_8859_1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(file, Map.of()))
        .withMessageContaining("s.yaml:2: this line is not UTF-8");
  }

  @Test
  void theManualsTableOfTopicsIsReadInOrderAndAWrongRowNamesItsLine() throws Exception {
    String manual = Files.readString(DaemonProcess.ROOT.resolve("docs/mqtt.md"));
    String table = "name: a\n" + manual.split("```yaml\n")[1].split("```")[0];
    assertThat(load(file(table), Map.of()).options().settings().broker().topics())
        .map(String::valueOf)
        .startsWith("home/kitchen/temp: to/hub/temperature", "tele/#: to/hub/telemetry/#")
        .endsWith("shared/#: to/hub/shared/#", "shared/#: from/hub/shared/#");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(file(table + "  a/#: to/b/c"), Map.of()))
        .withMessageContaining("s.yaml:8: 'a/#' and 'to/b/c' must have the same wildcards");
  }

  @Test
  void acknowledgingOnceStoredNeedsAStore() throws Exception {
    Path file = file("name: a\nmqtt-ack: stored");
    assertThat(load(file, Map.of(), "--data-dir=d").options().settings().broker().ackWhenStored())
        .isTrue();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(file, Map.of()))
        .withMessageContaining("needs a store");
  }

  @Test
  void aChannelsPricesStartFromTheNodes() throws Exception {
    Path file =
        file(
            """
            name: a
            prices: metered
            channels:
              logs: {c-send: 5, ordered: false}
              quotes: {prices: realtime}
              plain: {strategy: heartbeat}
            """);
    var channels = load(file, Map.of()).options().channels;
    assertThat(channels.get("logs").prices()).contains(new Prices(5, 0.001, 0.01));
    assertThat(channels.get("logs").isOrdered()).isFalse();
    assertThat(channels.get("quotes").prices()).contains(Prices.REALTIME);
    assertThat(channels.get("plain").prices()).isEmpty();
  }

  @Test
  void theTokenIsNeverShown() throws Exception {
    SidecarConfig config = load(null, Map.of("TACTUS_TOKEN", TOKEN), "--name", "a");
    assertThat(ConfigSummary.of(config)).contains("token: ***").doesNotContain(TOKEN);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(null, Map.of("TACTUS_TOKEN", "hunter2"), "--name", "a"))
        .withMessageContaining("16 to 4096")
        .withMessageNotContaining("hunter2");
  }
}
