package dev.tactus.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

class RemoteAddressTableTest {
  private final RemoteAddressTable table = new RemoteAddressTable(new Ipv6Zones(), 10);

  @Test
  void strangersDisplaceNeitherAListedAddressNorOneInUse() {
    table.list(at(1));
    RemoteAddress listed = table.get(at(1));
    RemoteAddress busy = table.get(at(2));
    RemoteAddress idle = table.get(at(3));

    for (int port = 100; port < 200; port++) {
      table.get(at(port));
      assertThat(table.get(at(2))).isSameAs(busy);
    }

    assertThat(table.get(at(1))).isSameAs(listed);
    assertThat(table.get(at(3))).isNotSameAs(idle);
  }

  @Test
  void anAddressStaysListedUntilItsLastPeerIsRemoved() {
    table.list(at(1));
    table.list(at(1));

    table.unlist(at(1));
    assertThat(table.get(at(1)).isInitiator(false)).isFalse();
    table.unlist(at(1));
    assertThat(table.get(at(1)).isInitiator(false)).isTrue();
  }

  @Test
  void oneLinkLocalAddressOnTwoInterfacesIsTwoRemotes() {
    InetSocketAddress first = new InetSocketAddress("fe80::1%900001", 1);
    InetSocketAddress second = new InetSocketAddress("fe80::1%900002", 1);

    RemoteAddress remote = table.get(first);

    assertThat(table.get(second)).isNotSameAs(remote);
    assertThat(table.get(first)).isSameAs(remote);
  }

  private static InetSocketAddress at(int port) {
    return new InetSocketAddress("127.0.0.1", port);
  }
}
