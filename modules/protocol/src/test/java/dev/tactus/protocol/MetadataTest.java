package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.Metadata;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MetadataTest {
  private final TestNetwork network = new TestNetwork();
  private final TestHost host = network.start("host");
  private final MockPeer peer = new MockPeer(network, "mock", host).dial();
  private final List<Delivery> delivered = new ArrayList<>();

  @Test
  void itsBytesAreThoseOfTheManualAndUnknownFieldsAreSkipped() {
    Metadata metadata = new Metadata(Map.of("k", "é"));
    assertThat(HexFormat.of().formatHex(metadata.encode())).isEqualTo("060104016bc3a9");
    assertThat(Metadata.NONE.encode()).isEmpty();
    assertThat(HexFormat.of().formatHex(new Metadata(Map.of(), 300, true).encode()))
        .isEqualTo("060202ac020300");

    receive("09" + "6301ff" + "0104016bc3a9" + "07");
    byte[] message = delivered.get(0).payloads().get(0);
    assertThat(delivered.get(0).hasMetadata()).isTrue();
    assertThat(Metadata.at(message, 0)).isEqualTo(metadata);
    assertThat(Metadata.lengthAt(message, 0)).isEqualTo(message.length - 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "05", "020105", "050103010a76", "0401020076", "0a0103016b760103014b76"})
  void aMessageWithBrokenMetadataIsNotDelivered(String hex) {
    receive(hex);
    assertThat(delivered).isEmpty();
    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isEqualTo(1);
  }

  private void receive(String hex) {
    host.handler = delivered::add;
    peer.exchange(new Frames().open(0).withMetadata(0, HexFormat.of().parseHex(hex)));
  }
}
