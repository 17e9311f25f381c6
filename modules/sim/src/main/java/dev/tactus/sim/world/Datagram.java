package dev.tactus.sim.world;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A datagram on its way.
 *
 * @param from the host that sent it; null if it was forged
 */
public record Datagram(
    @Nullable Host from, InetSocketAddress source, InetSocketAddress destination, byte[] bytes) {

  public int length() {
    return bytes.length;
  }

  Datagram damaged(byte[] remains) {
    return new Datagram(from, source, destination, remains);
  }

  void read(Host reader) {
    if (from != null) {
      reader.to(from).startAfresh();
    }
  }

  @Override
  public String toString() {
    return bytes.length + " B " + source + " > " + destination;
  }
}
