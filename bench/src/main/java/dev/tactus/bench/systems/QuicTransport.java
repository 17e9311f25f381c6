package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.load.TransportConnection;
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
import java.net.InetSocketAddress;

/** Netty's QUIC, which is Cloudflare's quiche, with one stream. */
record QuicTransport() implements BenchTransport {
  private static final String PROTOCOL = "bench";
  private static final int WINDOW = 16 << 20;
  private static final int SOCKET_BUFFER = 4 << 20;
  private static final int OFFLOAD_BYTES = 64_000;

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws Exception {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyConnection connection = new NettyConnection(group, sink, true);
    ChannelHandler codec =
        tune(new QuicServerCodecBuilder(), spec.pattern())
            .sslContext(
                QuicSslContextBuilder.forServer(SelfSigned.keys(), SelfSigned.PASSWORD)
                    .applicationProtocols(PROTOCOL)
                    .build())
            .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, offload(spec.pattern()))
            .streamHandler(new CallbackInitializer(connection::attach))
            .build();
    bind(group, codec, spec.receiver(), spec.pattern());
    return connection;
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws Exception {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyConnection connection = new NettyConnection(group, sink, true);
    ChannelHandler codec =
        tune(new QuicClientCodecBuilder(), spec.pattern())
            .sslContext(
                QuicSslContextBuilder.forClient()
                    .trustManager(InsecureTrustManagerFactory.INSTANCE)
                    .endpointIdentificationAlgorithm(null)
                    .applicationProtocols(PROTOCOL)
                    .build())
            .build();
    QuicChannel.newBootstrap(bind(group, codec, spec.sender(), spec.pattern()))
        .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, offload(spec.pattern()))
        .streamHandler(new CallbackInitializer(Channel::close))
        .remoteAddress(spec.receiver())
        .connect()
        .get()
        .createStream(QuicStreamType.BIDIRECTIONAL, new CallbackInitializer(connection::attach))
        .sync();
    return connection;
  }

  /** On loopback it is the most that quiche sends. */
  private static int datagramBytes(TrafficPattern pattern) {
    return pattern == TrafficPattern.THROUGHPUT ? 16_383 : 1472;
  }

  private static SegmentedDatagramPacketAllocator offload(TrafficPattern pattern) {
    return EpollQuicUtils.newSegmentedAllocator(OFFLOAD_BYTES / datagramBytes(pattern));
  }

  private static <B extends QuicCodecBuilder<B>> B tune(B codec, TrafficPattern pattern) {
    return codec
        .congestionControlAlgorithm(QuicCongestionControlAlgorithm.BBR)
        .maxSendUdpPayloadSize(datagramBytes(pattern))
        .maxRecvUdpPayloadSize(datagramBytes(pattern))
        .initialMaxData(WINDOW)
        .initialMaxStreamDataBidirectionalLocal(WINDOW)
        .initialMaxStreamDataBidirectionalRemote(WINDOW)
        .initialMaxStreamsBidirectional(1);
  }

  private static Channel bind(
      EventLoopGroup group, ChannelHandler codec, InetSocketAddress address, TrafficPattern pattern)
      throws InterruptedException {
    Bootstrap socket =
        new Bootstrap()
            .group(group)
            .channel(EpollDatagramChannel.class)
            .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
            .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
            .handler(codec);
    if (pattern == TrafficPattern.THROUGHPUT || pattern == TrafficPattern.BULK) {
      // Room for many datagrams in one buffer turns recvmmsg on.
      socket
          .option(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, datagramBytes(pattern))
          .option(
              ChannelOption.RECVBUF_ALLOCATOR,
              new FixedRecvByteBufAllocator(32 * datagramBytes(pattern)));
    }
    return socket.bind(address).sync().channel();
  }
}
