package dev.tactus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.internal.input.HostPort;
import org.junit.jupiter.api.Test;

/** These tests open no socket. */
class AddressScopeTest {
  private final NodeConfig config = new NodeConfig("a", new KeyAccess(null, null, null));

  @Test
  void withoutAKeyOnlyLoopbackIsReachable() {
    HostPort far = HostPort.ofPeer("192.0.2.1:7400");
    AddressScope scope = AddressScope.of(config);

    assertThat(scope.local().getAddress().isLoopbackAddress()).isTrue();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> scope.check("b", far))
        .withMessageContainingAll("peer 'b'", "needs a cluster key", "insecure");
  }

  @Test
  void anInsecureNodeBindsEveryInterfaceAndReachesAnyHost() {
    config.insecure = true;
    AddressScope scope = AddressScope.of(config);

    assertThat(scope.local().getAddress().isAnyLocalAddress()).isTrue();
    assertThat(scope.whyUnreachable(HostPort.ofPeer("192.0.2.1:7400").literal())).isNull();
  }
}
