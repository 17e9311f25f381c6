package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The sockets at one local address and port.
 *
 * <p>A datagram for a neighbour that is switched off waits about three seconds for ARP or neighbour
 * discovery, and counts against its socket's send buffer all that time. So datagrams for silent
 * addresses get only a part of the primary socket's buffer. The rest leave from overflow sockets at
 * the same address and port, of which there are as many as they fill.
 */
final class Binding {
  private static final int MAX_OVERFLOW_SOCKETS = 64;
  private static final long QUOTA_PERIOD_NS = 4 * Time.SECOND;
  private static final long RETRY_NS = Time.SECOND;

  /** The kernel charges a datagram with at most twice its length, and this. */
  private static final int OVERHEAD_BYTES = 1024;

  enum Kind {
    /** What the user asked for. */
    MAIN,
    /** One address of a wildcard. */
    LOCAL_ADDRESS,
    ALTERNATE_PORT
  }

  private final Kind kind;
  private final InetSocketAddress address;
  private final SocketPool pool;
  private final UdpSocket primary;
  private final Function<Binding, UdpSocket.Reader> readers;
  private final List<UdpSocket> overflow = new ArrayList<>();
  private boolean reportsDestinations;
  private long silentQuotaBytes;
  private long quotaEndsNs = Time.LONG_AGO;
  private long retryNs = Time.LONG_AGO;
  private long usedNs = Time.LONG_AGO;

  Binding(
      Kind kind,
      InetSocketAddress asked,
      SocketPool pool,
      UdpSocket primary,
      Function<Binding, UdpSocket.Reader> readers) {
    this.kind = kind;
    this.pool = pool;
    this.primary = primary;
    this.readers = readers;
    address = new InetSocketAddress(asked.getAddress(), primary.port());
  }

  /** Opens another binding that is read in the same way, or returns null if it cannot be bound. */
  @Nullable Binding tryOpen(Kind otherKind, InetSocketAddress at) {
    UdpSocket socket = pool.tryBind(at);
    if (socket == null) {
      return null;
    }
    Binding other = new Binding(otherKind, at, pool, socket, readers);
    other.startReading();
    return other;
  }

  void startReading() {
    primary.readInto(readers.apply(this));
  }

  Kind kind() {
    return kind;
  }

  InetSocketAddress address() {
    return address;
  }

  UdpSocket primary() {
    return primary;
  }

  boolean isOpen() {
    return primary.isOpen();
  }

  /** When it last sent to an active address. */
  long usedNs() {
    return usedNs;
  }

  /** Has each datagram say which of a wildcard's addresses it was sent to, where that can be. */
  void reportDestinations() {
    reportsDestinations = true;
    primary.reportDestinations();
    overflow.forEach(UdpSocket::reportDestinations);
  }

  void transmit(long nowNs, InetSocketAddress to, byte[] datagram, int length) {
    usedNs = nowNs;
    pool.transmit(primary, to, datagram, length);
  }

  /** Sends to an address from which nothing has been received lately. */
  void transmitToSilent(long nowNs, InetSocketAddress to, byte[] datagram, int length) {
    UdpSocket spare = takeSilentQuota(nowNs, length) ? null : overflowWithRoom(nowNs);
    if (spare != null) {
      // Flushed alone, so that a full buffer shows at once and holds up no second datagram.
      spare.transmit(to, datagram, length);
      spare.flush();
    } else if (silentQuotaBytes >= 0 || overflow.isEmpty()) {
      pool.transmit(primary, to, datagram, length);
    } else {
      pool.errors().onDropped();
    }
  }

  void close() {
    overflow.forEach(pool::close);
    pool.close(primary);
  }

  private boolean takeSilentQuota(long nowNs, int length) {
    if (nowNs >= quotaEndsNs) {
      quotaEndsNs = nowNs + QUOTA_PERIOD_NS;
      silentQuotaBytes = primary.sendBufferBytes() / 4;
    }
    silentQuotaBytes -= 2L * length + OVERHEAD_BYTES;
    return silentQuotaBytes >= 0;
  }

  private @Nullable UdpSocket overflowWithRoom(long nowNs) {
    for (UdpSocket socket : overflow) {
      if (!socket.isBacklogged()) {
        return socket;
      }
    }
    if (overflow.size() >= MAX_OVERFLOW_SOCKETS || nowNs < retryNs) {
      return null;
    }
    UdpSocket socket = pool.tryBind(address);
    if (socket == null) {
      retryNs = nowNs + RETRY_NS;
      return null;
    }
    // The kernel may give what arrives to any of the sockets at one address.
    if (reportsDestinations) {
      socket.reportDestinations();
    }
    socket.readInto(readers.apply(this));
    overflow.add(socket);
    return socket;
  }
}
