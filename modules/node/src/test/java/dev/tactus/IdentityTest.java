package dev.tactus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdentityTest extends SocketTest {
  /** Alice's keys in RFC 7748, section 6.1. */
  private static final String PRIVATE =
      "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a";

  private static final String PUBLIC = "hSDwCYkwp1R0i33ctD73Wg2/Og0mOBr066SpjqqbTmo=";

  @TempDir Path folder;

  @Test
  void anIdentityIsAnX25519KeyThatAFileKeeps() {
    Identity.parse(PRIVATE).write(folder.resolve("id"));
    assertThat(Identity.read(folder.resolve("id"))).hasToString("Identity[" + PUBLIC + "]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Identity.parse(PRIVATE + "\n" + PRIVATE))
        .withMessageContaining("holds 2 keys; it needs one");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "café 1 KEY",
        "\uFEFF# devices\r\n\r\n  café 1\tKEY  # in the hall\r\n\u001a",
        "sep=;\nName;Public key\n;;\n\"café 1\";\"KEY\";;\n",
        "café 1,KEY\rcafé 1 = KEY\r",
        "| café 1 |\u00a0KEY |",
        "café 1: 8520F0098930A754748B7DDCB43EF75A0DBF3A0D26381AF4EBA4A98EAA9B4E6A"
      })
  void aTrustFileIsReadAsPeopleSaveIt(String text) throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16, UTF_16LE)) {
      Path file = Files.writeString(folder.resolve("trust"), text.replace("KEY", PUBLIC), charset);
      TrustedKeys trusted = TrustedKeys.read(file);
      assertThat(trusted.names()).containsExactly("café 1");
      assertThat(trusted.byName().get("café 1"))
          .containsExactly(Base64.getDecoder().decode(PUBLIC));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Our devices, must be a name and then a public key",
    "KEY one, must be a name and then a public key",
    "KEY, must be a name and then a public key",
    "one hSDwCYkwp1R0i33ctD73Wg2, must be a name and then a public key",
    "one KEY two KEY, more than one key",
    "one HEX KEY, more than one key",
    "\"one\";\"HEX\";\"KEY\", more than one key",
    "one/two KEY, a name has 1 to 128 bytes",
    "one AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=, is no public key",
    "café KEY, save it as UTF-8"
  })
  void anyOtherLineIsRefusedByItsNumber(String line, String cause) throws IOException {
    String text = "two KEY\n" + line.replace("HEX", "ab".repeat(32));
    Path file = Files.writeString(folder.resolve("trust"), text.replace("KEY", PUBLIC), ISO_8859_1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TrustedKeys.read(file))
        .withMessageContainingAll("line 2 of the trust file", cause)
        .withMessageNotContaining("hSDw");
  }

  @Test
  void aNameThatLooksLikeAKeyIsTakenInQuotes() {
    String name = "sha256:" + "ab".repeat(32);
    assertThat(TrustedKeys.parse('"' + name + "\" " + PUBLIC).names()).containsExactly(name);
  }

  @Test
  void anIdentityAndTrustNeedEachOther() {
    assertThatIllegalArgumentException()
        .isThrownBy(Node.builder("a").identity(Identity.generate())::check)
        .withMessageContaining("needs trusted keys");
    assertThatIllegalArgumentException()
        .isThrownBy(Node.builder("a").trust(TrustedKeys.NONE)::check)
        .withMessageContaining("needs an identity");
  }

  @Test
  void aNodeGetsInOnceItIsTrustedAndTheMeterShowsTheKeysInForce() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    ClusterKey key = ClusterKey.parse("01".repeat(32));
    Identity ofHub = Identity.generate();
    NodeBuilder builder = Node.builder("hub").bind("127.0.0.1:0").key(key).meterRegistry(registry);
    Node hub = start(builder.identity(ofHub).trust(TrustedKeys.NONE));
    hub.subscribe("c", message -> {});
    builder = Node.builder("one").bind("127.0.0.1:0").key(key).identity(Identity.parse(PRIVATE));
    Node one = start(builder.trust(TrustedKeys.NONE.with("hub", ofHub.publicKey())), hub);

    CompletableFuture<Void> sent = one.send("hub", "c", new byte[1]);
    Awaitility.await().until(() -> hub.ledger().datagramsDropped().get("untrusted") > 0);
    assertThat(sent).isNotDone();
    TrustedKeys trusted = TrustedKeys.NONE.with("one", PUBLIC);
    hub.setIdentity(ofHub, trusted);
    sent.join();
    assertThat(fingerprints(registry, "cluster")).containsExactly("72cd6e8422c407fb");
    assertThat(fingerprints(registry, "trusted")).containsExactly("300c9c9603b92a4b");

    hub.setIdentity(ofHub, trusted.without("one"));
    assertThat(fingerprints(registry, "trusted")).isEmpty();
    assertThat(fingerprints(registry, "allTrusted")).hasSize(1);
  }

  private static List<String> fingerprints(SimpleMeterRegistry registry, String kind) {
    return registry.find("tactus.key").tag("kind", kind).gauges().stream()
        .map(gauge -> gauge.getId().getTag("fingerprint"))
        .toList();
  }
}
