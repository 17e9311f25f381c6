package dev.tactus.bench.suites;

import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.link.Shell;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Page;
import dev.tactus.chaos.ChaosProxy;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.util.List;

/** Datagrams a second through a relay with no faults. The cases are their sizes. */
final class Proxy implements Suite {
  private static final int UNDER_WAY = 64;
  private static final int BUFFER_BYTES = 4 << 20;

  @Override
  public String name() {
    return "proxy";
  }

  @Override
  public List<String> cases() {
    return List.of("64", "1200");
  }

  @Override
  public List<String> systems() {
    return List.of("tactus", "socat");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    try (DatagramSocket source = socket();
        DatagramSocket sink = socket()) {
      String upstream = "127.0.0.1:" + sink.getLocalPort();
      if (system.equals("tactus")) {
        try (Jvm jvm = rig.jvm("proxy", List.of(), Rig.SMALL_HEAP)) {
          int port = jvm.open(() -> ChaosProxy.start(upstream)).ask(p -> p.address().getPort());
          measure(rig, system, new Ends(source, port, sink));
        }
      } else {
        int port = freePort();
        try (Closeable relay = rig.own(socat(rig, port, upstream))) {
          measure(rig, system, new Ends(source, port, sink));
        }
      }
    }
  }

  private void measure(Rig rig, String system, Ends ends) throws IOException {
    for (String size : cases()) {
      if (rig.wants(size)) {
        ends.perSecond(Integer.parseInt(size), rig.leadIn(1.5));
        double rate = ends.perSecond(Integer.parseInt(size), rig.seconds(1));
        if (rate == 0) {
          throw new IOException("nothing came through the relay");
        }
        rig.record(size, system, rate);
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
      int underWay = 0;
      boolean sending = true;
      while (sending || underWay > 0) {
        sending = System.nanoTime() - startNs < Clock.ns(seconds);
        for (; sending && underWay < UNDER_WAY; underWay++) {
          source.send(out);
        }
        try {
          sink.receive(in);
          arrived += in.getLength() == size ? 1 : 0;
          underWay--;
        } catch (SocketTimeoutException lost) {
          underWay = 0;
        }
      }
      return arrived * 1e9 / (double) (System.nanoTime() - startNs);
    }
  }

  private static Closeable socat(Rig rig, int port, String upstream) throws IOException {
    Shell.need("socat", "socat");
    Process process =
        new ProcessBuilder(
                "socat",
                "-u",
                "UDP4-RECV:" + port + ",bind=127.0.0.1,rcvbuf=" + BUFFER_BYTES,
                "UDP4-SENDTO:" + upstream + ",sndbuf=" + BUFFER_BYTES)
            .redirectError(rig.log("socat").toFile())
            .start();
    return () -> process.destroyForcibly().onExit().join();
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
  public void report(Page page) {
    page.table("thousand datagrams a second, by bytes", cases(), 1e-3);
    for (String size : cases()) {
      page.target(
          size + " bytes: Tactus / socat",
          page.figures().median(size, "tactus") / page.figures().median(size, "socat"),
          Bound.AT_LEAST,
          1);
    }
  }
}
