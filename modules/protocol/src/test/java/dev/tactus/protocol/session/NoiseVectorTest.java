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
import org.junit.jupiter.api.Test;

/**
 * The handshake and transport against Cacophony's published vector. Without that file it is
 * skipped, and fails if {@code CI=true}.
 */
class NoiseVectorTest {
  @Test
  void bothSidesWriteAndReadThePublishedBytes() throws IOException, MalformedException {
    Path file = Path.of(System.getProperty("tactus.data"), "noise-vectors.json");
    String missing = "the published Noise vector is not at " + file;
    assumeTrue(Files.exists(file) || "true".equals(System.getenv("CI")), missing);
    assertThat(file).as(missing).exists();
    JsonNode vector = new ObjectMapper().readTree(file.toFile()).at("/vectors/0");
    assertThat(vector.get("protocol_name").asText()).isEqualTo("Noise_NNpsk0_25519_AESGCM_SHA256");
    NoiseHandshake[] sides = {side(vector, true), side(vector, false)};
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

  private static NoiseHandshake side(JsonNode vector, boolean initiator) {
    String side = initiator ? "/init_" : "/resp_";
    return new NoiseHandshake(
        initiator,
        hex(vector, side + "prologue"),
        hex(vector, side + "psks/0"),
        hex(vector, side + "ephemeral"));
  }

  private static byte[] hex(JsonNode node, String pointer) {
    return HexFormat.of().parseHex(node.requiredAt(pointer).asText());
  }
}
