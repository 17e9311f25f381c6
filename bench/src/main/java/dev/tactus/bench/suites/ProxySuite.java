package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.network.ExternalCommand;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.chaos.ChaosProxy;
import dev.tactus.chaos.ChaosServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The rate of a relay with no faults: datagrams of two sizes, a TCP stream and TCP round trips. */
final class ProxySuite implements Suite {
  private static final int IN_FLIGHT = 64;
  private static final int BUFFER_BYTES = 4 << 20;
  private static final List<String> DATAGRAM_SIZES = List.of("64", "1200");
  private static final String STREAM = "tcp-stream";
  private static final String ROUND_TRIPS = "tcp-round-trips";

  /** As much as the proxy reads at a time. By default socat reads 8 KiB. */
  private static final int BLOCK_BYTES = 65_536;

  @Override
  public String name() {
    return "proxy";
  }

  @Override
  public List<String> cases() {
    return Stream.concat(DATAGRAM_SIZES.stream(), Stream.of(STREAM, ROUND_TRIPS)).toList();
  }

  @Override
  public List<String> systems() {
    return List.of("tactus", "socat");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    if (DATAGRAM_SIZES.stream().anyMatch(harness::isSelected)) {
      measureUdp(harness, system);
    }
    if (harness.isSelected(STREAM) || harness.isSelected(ROUND_TRIPS)) {
      measureTcp(harness, system);
    }
  }

  private static void measureTcp(Harness harness, String system) throws IOException {
    int port;
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = probe.getLocalPort();
    }
    try (ServerSocketChannel upstream = ServerSocketChannel.open()) {
      upstream.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      try (Closeable relay = tcpRelay(harness, system, port, upstream.socket().getLocalPort());
          TcpRelayLoad load = new TcpRelayLoad(port, upstream.socket())) {
        if (harness.isSelected(STREAM)) {
          load.bytesPerSecond(harness.leadIn(1.5));
          harness.record(STREAM, system, load.bytesPerSecond(harness.seconds(1)));
        }
        if (harness.isSelected(ROUND_TRIPS)) {
          load.roundTripsPerSecond(harness.leadIn(1.5));
          harness.record(ROUND_TRIPS, system, load.roundTripsPerSecond(harness.seconds(1)));
        }
      }
    }
  }

  private static Closeable tcpRelay(Harness harness, String system, int port, int upstreamPort)
      throws IOException {
    if (!system.equals("tactus")) {
      return socat(
          harness,
          "-b" + BLOCK_BYTES,
          "TCP4-LISTEN:" + port + ",bind=127.0.0.1,reuseaddr,nodelay",
          "TCP4:127.0.0.1:" + upstreamPort + ",nodelay");
    }
    String proxies =
        """
        [{"name": "p", "protocol": "tcp", "listen": "127.0.0.1:%s", "upstream": "127.0.0.1:%s"}]
        """
            .formatted(port, upstreamPort);
    String config = Files.writeString(harness.scratch().resolve("proxy.json"), proxies).toString();
    ChildJvm jvm = harness.jvm("tcp-proxy", List.of(), Harness.SMALL_HEAP);
    jvm.open(() -> ChaosServer.builder().api("127.0.0.1:0").config(Path.of(config)).start());
    return jvm::close;
  }

  private void measureUdp(Harness harness, String system) throws IOException {
    try (DatagramSocket source = socket();
        DatagramSocket sink = socket()) {
      String upstream = "127.0.0.1:" + sink.getLocalPort();
      if (system.equals("tactus")) {
        try (ChildJvm jvm = harness.jvm("proxy", List.of(), Harness.SMALL_HEAP)) {
          int port = jvm.open(() -> ChaosProxy.start(upstream)).call(p -> p.address().getPort());
          measure(harness, system, new Ends(source, port, sink));
        }
      } else {
        int port = freePort();
        try (Closeable relay =
            socat(
                harness,
                "-u",
                "UDP4-RECV:" + port + ",bind=127.0.0.1,rcvbuf=" + BUFFER_BYTES,
                "UDP4-SENDTO:" + upstream + ",sndbuf=" + BUFFER_BYTES)) {
          measure(harness, system, new Ends(source, port, sink));
        }
      }
    }
  }

  private void measure(Harness harness, String system, Ends ends) throws IOException {
    for (String size : DATAGRAM_SIZES) {
      if (harness.isSelected(size)) {
        ends.perSecond(Integer.parseInt(size), harness.leadIn(1.5));
        double rate = ends.perSecond(Integer.parseInt(size), harness.seconds(1));
        if (rate == 0) {
          throw new IOException("nothing came through the relay");
        }
        harness.record(size, system, rate);
      }
    }
  }

  private record Ends(DatagramSocket source, int relayPort, DatagramSocket sink) {
    /** Sends one for each that arrives, and starts over if the rest seem lost. */
    double perSecond(int size, double seconds) throws IOException {
      DatagramPacket out =
          new DatagramPacket(new byte[size], size, InetAddress.getLoopbackAddress(), relayPort);
      DatagramPacket in = new DatagramPacket(new byte[2_048], 2_048);
      long startNs = System.nanoTime();
      long arrived = 0;
      int inFlight = 0;
      boolean sending = true;
      while (sending || inFlight > 0) {
        sending = System.nanoTime() - startNs < BenchTime.ns(seconds);
        for (; sending && inFlight < IN_FLIGHT; inFlight++) {
          source.send(out);
        }
        try {
          sink.receive(in);
          arrived += in.getLength() == size ? 1 : 0;
          inFlight--;
        } catch (SocketTimeoutException lost) {
          inFlight = 0;
        }
      }
      return arrived * 1e9 / (double) (System.nanoTime() - startNs);
    }
  }

  private static Closeable socat(Harness harness, String option, String from, String to)
      throws IOException {
    ExternalCommand.require("socat", "socat");
    Process process =
        new ProcessBuilder("socat", option, from, to)
            .redirectError(harness.log("socat").toFile())
            .start();
    Closeable stop = () -> process.destroyForcibly().onExit().join();
    return harness.register(stop);
  }

  private static DatagramSocket socket() throws IOException {
    DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    socket.setReceiveBufferSize(BUFFER_BYTES);
    socket.setSoTimeout(100);
    return socket;
  }

  private static int freePort() throws IOException {
    try (DatagramSocket socket = socket()) {
      return socket.getLocalPort();
    }
  }

  @Override
  public void report(SuiteReport report) {
    report.table("thousand datagrams a second, by bytes", DATAGRAM_SIZES, 1e-3);
    report.table("MB a second", List.of(STREAM), 1e-6);
    report.table("thousands a second", List.of(ROUND_TRIPS), 1e-3);
    for (String name : cases()) {
      report.target(
          name + (DATAGRAM_SIZES.contains(name) ? " bytes" : "") + ": Tactus / socat",
          report.results().median(name, "tactus") / report.results().median(name, "socat"),
          TargetBound.AT_LEAST,
          1);
    }
  }
}
