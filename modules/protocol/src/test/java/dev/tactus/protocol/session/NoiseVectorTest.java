package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.protocol.wire.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The handshake and transport against Cacophony's published vectors. Without their files it is
 * skipped, and fails if {@code CI=true}.
 */
class NoiseVectorTest {
  @ParameterizedTest
  @CsvSource({
    "noise-vectors.json, 0, NNpsk0",
    "noise-vectors-ik.json, 0, IK",
    "noise-vectors-ik.json, 1, IKpsk2"
  })
  void bothSidesWriteAndReadThePublishedBytes(String fileName, int index, String name)
      throws IOException, MalformedException {
    Path file = Path.of(System.getProperty("tactus.data"), fileName);
    String missing = "the published Noise vector is not at " + file;
    assumeTrue(Files.exists(file) || "true".equals(System.getenv("CI")), missing);
    assertThat(file).as(missing).exists();
    NoisePattern pattern =
        Stream.of(NoisePattern.NN_PSK0, NoisePattern.IK, NoisePattern.IK_PSK2)
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow();
    JsonNode vector = new ObjectMapper().readTree(file.toFile()).at("/vectors/" + index);
    assertThat(vector.get("protocol_name").asText()).isEqualTo(pattern.protocolName());
    NoiseHandshake[] sides = {side(pattern, vector, true), side(pattern, vector, false)};
    JsonNode messages = vector.get("messages");
    assertThat(messages).hasSizeGreaterThan(4);

    for (int i = 0; i < 2; i++) {
      byte[] payload = hex(messages.get(i), "/payload");
      byte[] ciphertext = hex(messages.get(i), "/ciphertext");
      assertThat(sides[i].write(payload)).isEqualTo(ciphertext);
      assertThat(sides[1 - i].read(ciphertext)).isEqualTo(payload);
    }
    assertThat(sides[0].handshakeHash())
        .isEqualTo(sides[1].handshakeHash())
        .isEqualTo(hex(vector, "/handshake_hash"));

    PacketProtection[] seals = {sides[0].protection(), sides[1].protection()};
    for (int i = 2; i < messages.size(); i++) {
      byte[] payload = hex(messages.get(i), "/payload");
      byte[] bytes = Arrays.copyOf(payload, payload.length + CipherKey.TAG_BYTES);
      seals[i % 2].protect(i / 2 - 1, bytes, 0, payload.length);
      assertThat(bytes).isEqualTo(hex(messages.get(i), "/ciphertext"));
      int length = seals[1 - i % 2].unprotect(i / 2 - 1, bytes, 0, bytes.length);
      assertThat(Arrays.copyOf(bytes, length)).isEqualTo(payload);
    }
  }

  private static NoiseHandshake side(NoisePattern pattern, JsonNode vector, boolean initiator) {
    String side = initiator ? "/init_" : "/resp_";
    HandshakeKeys keys =
        new HandshakeKeys(
            pattern.hasPsk() ? hex(vector, side + "psks/0") : null,
            pattern.knownResponder() ? StaticKey.of(hex(vector, side + "static")) : null,
            pattern.knownResponder() && initiator ? hex(vector, side + "remote_static") : null);
    return new NoiseHandshake(
        pattern, initiator, hex(vector, side + "prologue"), keys, hex(vector, side + "ephemeral"));
  }

  private static byte[] hex(JsonNode node, String pointer) {
    return HexFormat.of().parseHex(node.requiredAt(pointer).asText());
  }
}
