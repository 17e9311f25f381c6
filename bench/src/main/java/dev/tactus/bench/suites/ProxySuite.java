package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.network.ExternalCommand;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.chaos.ChaosProxy;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.util.List;

/** Datagrams a second through a relay with no faults. The cases are their sizes. */
final class ProxySuite implements Suite {
  private static final int IN_FLIGHT = 64;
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
  public void measure(Harness harness, String system) throws IOException {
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
        try (Closeable relay = harness.register(socat(harness, port, upstream))) {
          measure(harness, system, new Ends(source, port, sink));
        }
      }
    }
  }

  private void measure(Harness harness, String system, Ends ends) throws IOException {
    for (String size : cases()) {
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

  private static Closeable socat(Harness harness, int port, String upstream) throws IOException {
    ExternalCommand.require("socat", "socat");
    Process process =
        new ProcessBuilder(
                "socat",
                "-u",
                "UDP4-RECV:" + port + ",bind=127.0.0.1,rcvbuf=" + BUFFER_BYTES,
                "UDP4-SENDTO:" + upstream + ",sndbuf=" + BUFFER_BYTES)
            .redirectError(harness.log("socat").toFile())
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
  public void report(SuiteReport report) {
    report.table("thousand datagrams a second, by bytes", cases(), 1e-3);
    for (String size : cases()) {
      report.target(
          size + " bytes: Tactus / socat",
          report.results().median(size, "tactus") / report.results().median(size, "socat"),
          TargetBound.AT_LEAST,
          1);
    }
  }
}
