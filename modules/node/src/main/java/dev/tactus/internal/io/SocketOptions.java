package dev.tactus.internal.io;

import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.socket.DatagramChannelConfig;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.channel.unix.UnixChannelOption;
import java.net.StandardSocketOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the kernel for what makes a socket fast, and does without whatever it refuses. */
final class SocketOptions {
  private static final Logger LOG = LoggerFactory.getLogger(SocketOptions.class);

  private static final ChannelOption<Integer> SO_SNDBUFFORCE = linux("SO_SNDBUFFORCE", 1, 32);
  private static final ChannelOption<Integer> SO_RCVBUFFORCE = linux("SO_RCVBUFFORCE", 1, 33);
  private static final ChannelOption<Integer> IP_MTU_DISCOVER = linux("IP_MTU_DISCOVER", 0, 10);
  private static final ChannelOption<Integer> IPV6_MTU_DISCOVER =
      linux("IPV6_MTU_DISCOVER", 41, 23);

  private static final ChannelOption<Integer> SO_BINDTOIFINDEX = linux("SO_BINDTOIFINDEX", 1, 62);

  /** What waits in the kernel can no longer be dropped or overtaken, so little should. */
  private static final long TCP_UNSENT_BYTES = 128 << 10;

  /** TCP backs off for minutes after an outage, and a new connection starts at once. */
  private static final int TCP_UNACKED_MS = 15_000;

  /** Sets don't-fragment, and leaves finding the path's size to us. */
  private static final int PMTUDISC_PROBE = 3;

  /** Older releases may pass a merged run from {@code recvmmsg} on as one datagram. */
  private static final String NETTY_WITH_SAFE_GRO = "4.2.21";

  private SocketOptions() {}

  /** Asks for buffers of this size, or the largest half, quarter and so on that is not refused. */
  static void setBufferSizes(DatagramChannelConfig config, int bytes, boolean epoll) {
    // A privileged process may pass the system's limit.
    if (!epoll || !trySet(config, SO_RCVBUFFORCE, bytes)) {
      setLargest(config, ChannelOption.SO_RCVBUF, bytes);
    }
    if (!epoll || !trySet(config, SO_SNDBUFFORCE, bytes)) {
      setLargest(config, ChannelOption.SO_SNDBUF, bytes);
    }
  }

  /** Sets don't-fragment for both IP versions, and says whether that worked. */
  static boolean setDontFragment(DatagramChannelConfig config, boolean ipv6) {
    return trySet(config, IP_MTU_DISCOVER, PMTUDISC_PROBE)
        && (!ipv6 || trySet(config, IPV6_MTU_DISCOVER, PMTUDISC_PROBE));
  }

  /** Reads many datagrams in a call, and lets the kernel merge runs where Netty splits them. */
  static void enableBatchedReads(DatagramChannelConfig config) {
    config.setOption(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, SharedRecvAllocator.SLOT_BYTES);
    if (NettyVersions.isEpollAtLeast(NETTY_WITH_SAFE_GRO)) {
      trySet(config, EpollChannelOption.UDP_GRO, true);
    }
  }

  /** Lets another socket of this user bind the same port, or stops letting it. */
  static void sharePort(DatagramChannelConfig config, boolean epoll, boolean shared) {
    trySet(
        config,
        epoll
            ? UnixChannelOption.SO_REUSEPORT
            : NioChannelOption.of(StandardSocketOptions.SO_REUSEPORT),
        shared);
  }

  /** Has each IPv4 datagram say which address it was sent to. Only epoll can. */
  static void reportDestinations(DatagramChannelConfig config) {
    trySet(config, EpollChannelOption.IP_RECVORIGDSTADDR, true);
  }

  /** Whether epoll's sockets can be bound to an interface. Before Linux 5.7, few may. */
  static boolean canBindToInterface() {
    Channel trial = new EpollDatagramChannel();
    try {
      return trySet(trial.config(), SO_BINDTOIFINDEX, 1);
    } finally {
      trial.unsafe().closeForcibly();
    }
  }

  /** Confines a new socket to an interface, or else closes it and throws. */
  static void bindToInterface(Channel unregistered, int index) {
    if (!trySet(unregistered.config(), SO_BINDTOIFINDEX, index)) {
      unregistered.unsafe().closeForcibly();
      throw new ChannelException("cannot bind a socket to the interface with index " + index);
    }
  }

  /** Makes a TCP connection behave as much like a datagram socket as it can. */
  static void configureTcp(ChannelConfig config, boolean epoll) {
    trySet(config, ChannelOption.TCP_NODELAY, true);
    if (epoll) {
      trySet(config, EpollChannelOption.TCP_NOTSENT_LOWAT, TCP_UNSENT_BYTES);
      trySet(config, EpollChannelOption.TCP_USER_TIMEOUT, TCP_UNACKED_MS);
    }
  }

  private static void setLargest(ChannelConfig config, ChannelOption<Integer> option, int bytes) {
    int asked = bytes;
    while (asked > 0 && !trySet(config, option, asked)) {
      asked /= 2;
    }
  }

  private static <T> boolean trySet(ChannelConfig config, ChannelOption<T> option, T value) {
    try {
      return config.setOption(option, value);
    } catch (ChannelException refused) {
      LOG.debug("The kernel refused {} = {}: {}", option, value, refused.getMessage());
      return false;
    }
  }

  private static ChannelOption<Integer> linux(String name, int level, int number) {
    return new IntegerUnixChannelOption(name, level, number);
  }
}
