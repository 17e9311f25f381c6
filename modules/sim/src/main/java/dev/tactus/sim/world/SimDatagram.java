package dev.tactus.sim.world;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A datagram on its way.
 *
 * @param from the host that sent it; null if it was forged
 * @param tcp whether a TCP connection carries it
 */
public record SimDatagram(
    @Nullable Host from,
    InetSocketAddress source,
    InetSocketAddress destination,
    byte[] bytes,
    boolean tcp) {

  /** Returns one that UDP carries. */
  public SimDatagram(
      @Nullable Host from, InetSocketAddress source, InetSocketAddress destination, byte[] bytes) {
    this(from, source, destination, bytes, false);
  }

  public int length() {
    return bytes.length;
  }

  SimDatagram damaged(byte[] corrupted) {
    return new SimDatagram(from, source, destination, corrupted, tcp);
  }

  void onReceived(Host reader) {
    if (from != null) {
      reader.to(from).resetQuiescence();
    }
  }

  @Override
  public String toString() {
    return bytes.length + " B " + source + " > " + destination + (tcp ? " by TCP" : "");
  }
}
