package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CapabilitiesTest {
  @ParameterizedTest
  @EnumSource
  void aSessionHasACapabilityOnlyIfBothEndsDo(Capability capability) {
    Capabilities others = Capabilities.ALL.without(capability);
    for (boolean hostDials : new boolean[] {false, true}) {
      assertThat(agreed(Capabilities.ALL, Capabilities.ALL, hostDials)).isEqualTo(Capabilities.ALL);
      assertThat(agreed(others, Capabilities.ALL, hostDials)).isEqualTo(others);
      assertThat(agreed(Capabilities.ALL, others, hostDials)).isEqualTo(others);
    }
  }

  @Test
  void eachHasATypeOfItsOwn() {
    assertThat(Arrays.stream(Capability.values()).map(Capability::type))
        .doesNotHaveDuplicates()
        .allMatch(type -> type > 1);
  }

  @Test
  void unknownFieldsAndLaterValuesAreSkipped() throws MalformedException {
    WireWriter out = greeting("a", Capabilities.NONE).write(new WireWriter(100));
    out.varint(999).varint(2).u16(7).varint(Capability.REPAIR.type()).varint(1).u8(5).varint(998);
    assertThat(TransportParameters.read(new WireReader(out.toArray())).capabilities().toList())
        .containsExactly(Capability.REPAIR);
  }

  private static Capabilities agreed(Capabilities ofHost, Capabilities ofMock, boolean hostDials) {
    TestNetwork network = new TestNetwork();
    TestHost host = network.start(EndpointSettings.named("host").with(ofHost), network.random());
    MockPeer mock = new MockPeer(network, "mock", host);
    mock.transportParameters = greeting("mock", ofMock);
    return (hostDials ? mock.beDialed() : mock.dial()).session().terms().theirs().capabilities();
  }

  private static TransportParameters greeting(String name, Capabilities offered) {
    return TransportParameters.of(EndpointSettings.named(name).with(offered), 1, 1);
  }
}
