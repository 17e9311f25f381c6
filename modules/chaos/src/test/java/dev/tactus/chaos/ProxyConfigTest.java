package dev.tactus.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.faults.internal.UserPaths;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyConfigTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void theFilesProxiesAndToxicsAreThereFromTheStart(String charset) throws Exception {
    Files.writeString(folder.resolve("drive.csv"), "rtt\n20\n");
    String config =
        """
        \uFEFF[
          {'name': 'cache', 'upstream': '127.0.0.1:9', 'enabled': false, 'Logger': {}},
          {'name': 'dns', 'upstream': '127.0.0.1:9', 'protocol': 'UDP',
           'toxics': [{'type': 'trace', 'attributes': {'file': 'drive.csv'}}]}
        ]
        """;
    Path file = folder.resolve("proxies.json");
    Files.writeString(
        file, config.replace('\'', '"').replace("\n", "\r\n"), Charset.forName(charset));
    try (ApiFixture api =
        new ApiFixture(ChaosServer.builder().protocol(ChaosServer.Protocol.TCP).config(file))) {
      JsonNode all = api.ok("GET", "/proxies", "");
      assertThat(all.findValuesAsText("protocol")).containsExactly("tcp", "udp");
      assertThat(all.findValuesAsText("enabled")).containsExactly("false", "true");
      assertThat(all.at("/dns/toxics/0/attributes/file").asText())
          .isEqualTo(folder.resolve("drive.csv").toString());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                            | : it must hold a JSON array of proxies
          {'name':'p'}                  | : it must hold a JSON array of proxies
          [~{'name':'p'~'upstream':1}]  | :3: Unexpected character
          []~[]                         | :2: more follows the end of the JSON
          [{'name':'p'}]                | : missing required field: upstream at proxy 1
          [{'name':'p','upsteam':'x'}]  | : a proxy has no key 'upsteam'
          [{'name':'p','upstream':'x'}] | : upstream must be host:port
          """)
  void aMistakeStopsTheStartAndIsNamed(String config, String words) throws Exception {
    Path file = folder.resolve("proxies.json");
    Files.writeString(file, config.replace('\'', '"').replace('~', '\n'));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ApiFixture(ChaosServer.builder().config(file)))
        .withMessageStartingWith(file + words);
  }

  @Test
  void aTracesPathMayStartAtTheHomeDirectory() throws Exception {
    String config =
        "[{'name':'p','upstream':'127.0.0.1:9','toxics':[{'type':'trace','attributes':{'file':'~/absent.csv'}}]}]";
    Path file = Files.writeString(folder.resolve("proxies.json"), config.replace('\'', '"'));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ApiFixture(ChaosServer.builder().config(file)))
        .withMessageContaining("has no file " + UserPaths.of("~/absent.csv"))
        .withMessageNotContaining("~");
  }
}
