package dev.tactus.bench.systems;

import dev.tactus.bench.link.Shell;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.handler.codec.quic.EpollQuicUtils;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicCongestionControlAlgorithm;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.codec.quic.QuicStreamType;
import io.netty.handler.codec.quic.SegmentedDatagramPacketAllocator;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;

/** Netty's QUIC, which is Cloudflare's quiche, with one stream. */
record Quic() implements Transport {
  private static final String PROTOCOL = "bench";
  private static final String PASSWORD = "throwaway";
  private static final int WINDOW = 16 << 20;
  private static final int SOCKET_BUFFER = 4 << 20;
  private static final int OFFLOAD_BYTES = 64_000;

  @Override
  public Port listen(Route route, Inbox inbox) throws Exception {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyPort port = new NettyPort(group, inbox, true);
    ChannelHandler codec =
        tune(new QuicServerCodecBuilder(), route.goal())
            .sslContext(
                QuicSslContextBuilder.forServer(selfSigned(), PASSWORD)
                    .applicationProtocols(PROTOCOL)
                    .build())
            .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, offload(route.goal()))
            .streamHandler(new OnChannel(port::attach))
            .build();
    bind(group, codec, route.receiver(), route.goal());
    return port;
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws Exception {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyPort port = new NettyPort(group, inbox, true);
    ChannelHandler codec =
        tune(new QuicClientCodecBuilder(), route.goal())
            .sslContext(
                QuicSslContextBuilder.forClient()
                    .trustManager(InsecureTrustManagerFactory.INSTANCE)
                    .endpointIdentificationAlgorithm(null)
                    .applicationProtocols(PROTOCOL)
                    .build())
            .build();
    QuicChannel.newBootstrap(bind(group, codec, route.sender(), route.goal()))
        .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, offload(route.goal()))
        .streamHandler(new OnChannel(Channel::close))
        .remoteAddress(route.receiver())
        .connect()
        .get()
        .createStream(QuicStreamType.BIDIRECTIONAL, new OnChannel(port::attach))
        .sync();
    return port;
  }

  /** On loopback it is the most that quiche sends. */
  private static int datagramBytes(Goal goal) {
    return goal == Goal.RATE ? 16_383 : 1472;
  }

  private static SegmentedDatagramPacketAllocator offload(Goal goal) {
    return EpollQuicUtils.newSegmentedAllocator(OFFLOAD_BYTES / datagramBytes(goal));
  }

  private static <B extends QuicCodecBuilder<B>> B tune(B codec, Goal goal) {
    return codec
        .congestionControlAlgorithm(QuicCongestionControlAlgorithm.BBR)
        .maxSendUdpPayloadSize(datagramBytes(goal))
        .maxRecvUdpPayloadSize(datagramBytes(goal))
        .initialMaxData(WINDOW)
        .initialMaxStreamDataBidirectionalLocal(WINDOW)
        .initialMaxStreamDataBidirectionalRemote(WINDOW)
        .initialMaxStreamsBidirectional(1);
  }

  private static Channel bind(
      EventLoopGroup group, ChannelHandler codec, InetSocketAddress address, Goal goal)
      throws InterruptedException {
    Bootstrap socket =
        new Bootstrap()
            .group(group)
            .channel(EpollDatagramChannel.class)
            .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
            .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
            .handler(codec);
    if (goal == Goal.RATE || goal == Goal.BULK) {
      // Room for many datagrams in one buffer turns recvmmsg on.
      socket
          .option(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, datagramBytes(goal))
          .option(
              ChannelOption.RECVBUF_ALLOCATOR,
              new FixedRecvByteBufAllocator(32 * datagramBytes(goal)));
    }
    return socket.bind(address).sync().channel();
  }

  private static KeyManagerFactory selfSigned() throws IOException, GeneralSecurityException {
    Path file = Path.of(System.getProperty("java.io.tmpdir"), "quic.p12");
    if (!Files.exists(file)) {
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
      command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=bench"));
      command.addAll(List.of("-storepass", PASSWORD, "-keystore", file.toString()));
      Shell.run(command, "");
    }
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
    return keys;
  }
}
