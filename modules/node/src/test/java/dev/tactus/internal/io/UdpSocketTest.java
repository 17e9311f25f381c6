package dev.tactus.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.LogGuard;
import dev.tactus.OnBothTransports;
import dev.tactus.TransportKind;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.unix.Errors.NativeIoException;
import io.netty.channel.unix.SegmentedDatagramPacket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(LogGuard.class)
class UdpSocketTest {
  private static final InetSocketAddress FREE_PORT = new InetSocketAddress("127.0.0.1", 0);

  private final List<byte[]> sent = new ArrayList<>();
  private final List<byte[]> read = new Vector<>();
  private final AtomicInteger runs = new AtomicInteger();
  private IoThread thread;
  private SocketPool pool;
  private UdpSocket sender;
  private UdpSocket receiver;

  @AfterEach
  void close() {
    if (thread != null) {
      thread.runAndWait(pool::close);
      thread.release();
    }
  }

  @OnBothTransports
  void runsOfEveryShapeKeepTheirBoundaries(TransportKind transport) throws IOException {
    open(transport, 0);

    send(repeat(70, 100));
    send(1200, 1200, 1200, 300, 1200, 1200, 1201, 1, 1, 1);
    send(repeat(10, 9000));
    send(65_000, 30_000, 30_000, 30_000);

    assertAllArrived();
    assertThat(runs.get() > 0).isEqualTo(transport == TransportKind.EPOLL);
  }

  @Test
  void runsThatTheKernelMergedAreSplitWhenOneCallReadsSeveral() throws IOException {
    open(TransportKind.EPOLL, 0);
    assertThat(receiver.channel().config().getOption(EpollChannelOption.UDP_GRO)).isTrue();

    send(500, 500, 500, 20, 700, 700, 900, 1000, 1000, 1000, 999, 64, 64);

    assertAllArrived();
    assertThat(runs).hasValue(4);
  }

  @Test
  void offloadThatFailsWithEioIsTurnedOffAndItsRunIsSentAgain() throws IOException {
    open(TransportKind.EPOLL, 5);
    assertThat(sender.isOffloading()).isTrue();

    send(1200, 1200, 1200, 300);
    assertAllArrived();
    send(1200, 1200, 1200);

    assertAllArrived();
    assertThat(runs).hasValue(1);
    assertThat(sender.isOffloading()).isFalse();
  }

  @Test
  void aRunThatIsTooLargeForThePathLeavesOffloadOn() throws IOException {
    open(TransportKind.EPOLL, 90);

    send(9000, 100);

    assertAllArrived();
    assertThat(sender.isOffloading()).isTrue();
  }

  @OnBothTransports
  void aDatagramThatTheSystemRefusesLeavesTheSocketOpen(TransportKind transport)
      throws IOException {
    open(transport, 0);

    thread.runAndWait(() -> sender.transmit(FREE_PORT, new byte[10], 10));
    send(100);

    assertAllArrived();
    assertThat(pool.errors().count()).isOne();
  }

  /** Opens both sockets. Unless the error number is 0, each offloaded run fails with it. */
  private void open(TransportKind transport, int errno) throws IOException {
    transport.require();
    thread = IoThread.start("test", transport == TransportKind.NIO, 0);
    pool = new SocketPool(thread, 1 << 20);
    sender = pool.bind(FREE_PORT);
    receiver = pool.bind(FREE_PORT);
    sender
        .channel()
        .pipeline()
        .addLast(
            new ChannelOutboundHandlerAdapter() {
              @Override
              public void write(
                  ChannelHandlerContext context, Object message, ChannelPromise promise) {
                if (message instanceof SegmentedDatagramPacket run) {
                  runs.incrementAndGet();
                  if (errno != 0) {
                    run.release();
                    promise.setFailure(new NativeIoException("sendmmsg", -errno));
                    return;
                  }
                }
                context.write(message, promise);
              }
            });
    UdpSocket.Reader reader =
        new UdpSocket.Reader() {
          @Override
          public void read(
              InetSocketAddress from, InetSocketAddress to, byte[] datagram, int length) {
            read.add(Arrays.copyOf(datagram, length));
          }

          @Override
          public void readComplete() {}
        };
    thread.runAndWait(() -> List.of(sender, receiver).forEach(socket -> socket.readInto(reader)));
  }

  private void send(int... sizes) {
    InetSocketAddress to = new InetSocketAddress("127.0.0.1", receiver.port());
    thread.runAndWait(
        () -> {
          for (int size : sizes) {
            byte[] datagram = new byte[size];
            Arrays.fill(datagram, (byte) sent.size());
            sent.add(datagram);
            sender.transmit(to, datagram, size);
          }
          sender.flush();
        });
    Awaitility.await().pollInterval(Duration.ofMillis(5)).until(() -> bytes(read) >= bytes(sent));
  }

  private void assertAllArrived() {
    assertThat(read)
        .map(datagram -> datagram.length)
        .isEqualTo(sent.stream().map(datagram -> datagram.length).toList());
    assertThat(read).containsExactlyElementsOf(sent);
  }

  private static long bytes(List<byte[]> datagrams) {
    return List.copyOf(datagrams).stream().mapToLong(datagram -> datagram.length).sum();
  }

  private static int[] repeat(int count, int size) {
    return IntStream.generate(() -> size).limit(count).toArray();
  }
}
