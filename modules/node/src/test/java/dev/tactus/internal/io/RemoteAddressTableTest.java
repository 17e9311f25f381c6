package dev.tactus.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

class RemoteAddressTableTest {
  private final RemoteAddressTable remotes = new RemoteAddressTable(new Ipv6Zones(), 10);

  @Test
  void strangersDisplaceNeitherAListedAddressNorOneInUse() {
    remotes.list(at(1));
    RemoteAddress listed = remotes.get(at(1));
    RemoteAddress busy = remotes.get(at(2));
    RemoteAddress idle = remotes.get(at(3));

    for (int port = 100; port < 200; port++) {
      remotes.get(at(port));
      assertThat(remotes.get(at(2))).isSameAs(busy);
    }

    assertThat(remotes.get(at(1))).isSameAs(listed);
    assertThat(remotes.get(at(3))).isNotSameAs(idle);
  }

  @Test
  void anAddressStaysListedUntilItsLastPeerIsRemoved() {
    remotes.list(at(1));
    remotes.list(at(1));

    remotes.unlist(at(1));
    assertThat(remotes.get(at(1)).isCaller(false)).isFalse();
    remotes.unlist(at(1));
    assertThat(remotes.get(at(1)).isCaller(false)).isTrue();
  }

  @Test
  void oneLinkLocalAddressOnTwoInterfacesIsTwoRemotes() {
    InetSocketAddress first = new InetSocketAddress("fe80::1%900001", 1);
    InetSocketAddress second = new InetSocketAddress("fe80::1%900002", 1);

    RemoteAddress remote = remotes.get(first);

    assertThat(remotes.get(second)).isNotSameAs(remote);
    assertThat(remotes.get(first)).isSameAs(remote);
  }

  private static InetSocketAddress at(int port) {
    return new InetSocketAddress("127.0.0.1", port);
  }
}
