package dev.tactus;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;

/**
 * Looks up the host names of peers. It may block: it never runs on the I/O thread. It is called for
 * several hosts at once.
 */
@FunctionalInterface
public interface HostResolver {
  /**
   * Returns the host's addresses. While the peer is silent, the node tries each in turn.
   *
   * @throws UnknownHostException if there are none. The node shows that, or any other failure, in
   *     {@link PeerLedger#trouble}, and asks again.
   */
  List<InetAddress> resolve(String host) throws UnknownHostException;
}
