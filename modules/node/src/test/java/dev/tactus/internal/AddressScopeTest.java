package dev.tactus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;

/** These tests open no socket. */
class AddressScopeTest {
  private final NodeConfig config = new NodeConfig("a", key -> List.of());

  @Test
  void withoutAKeyOnlyLoopbackIsInReach() {
    HostPort far = HostPort.ofPeer("192.0.2.1:7400");
    AddressScope reach = AddressScope.of(config);

    assertThat(reach.local().getAddress().isLoopbackAddress()).isTrue();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> reach.check("b", far))
        .withMessageContainingAll("peer 'b'", "needs a cluster key", "insecure");
  }

  @Test
  void anInsecureNodeBindsEveryInterfaceAndReachesAnyHost() {
    config.insecure = true;
    AddressScope reach = AddressScope.of(config);

    assertThat(reach.local().getAddress().isAnyLocalAddress()).isTrue();
    assertThat(reach.obstacle(HostPort.ofPeer("192.0.2.1:7400").literal())).isNull();
  }
}
