package dev.tactus.sim.world;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A datagram on its way.
 *
 * @param from the host that sent it; null if it was forged
 */
public record SimDatagram(
    @Nullable Host from, InetSocketAddress source, InetSocketAddress destination, byte[] bytes) {

  public int length() {
    return bytes.length;
  }

  SimDatagram damaged(byte[] corrupted) {
    return new SimDatagram(from, source, destination, corrupted);
  }

  void onReceived(Host reader) {
    if (from != null) {
      reader.to(from).resetQuiescence();
    }
  }

  @Override
  public String toString() {
    return bytes.length + " B " + source + " > " + destination;
  }
}
