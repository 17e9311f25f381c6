package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;

/** TCP on loopback at each end, joined by kcptun: KCP with fixed Reed-Solomon shards. */
record KcptunTransport(int dataShards, int parityShards) implements BenchTransport {
  private static final BenchTransport LOCAL = new TcpTransport("cubic", false, false);

  /** Its most eager profile. The payloads would compress as real ones do not. */
  private static final String SETTINGS =
      " --mode fast3 --nocomp --mtu 1472 --sndwnd 1024 --rcvwnd 1024 --quiet";

  @Override
  public List<BenchTransport> variants() {
    return List.of(
        new KcptunTransport(0, 0),
        new KcptunTransport(1, 1),
        new KcptunTransport(2, 1),
        new KcptunTransport(3, 2),
        new KcptunTransport(6, 3),
        new KcptunTransport(14, 5));
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws Exception {
    ConnectionSpec local = onLoopback(spec, spec.receiver());
    TransportConnection connection = LOCAL.listen(local, sink);
    return start("kcptun-server", spec.receiver(), "-t", local.receiver()).around(connection);
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws Exception {
    ConnectionSpec local = onLoopback(spec, spec.sender());
    return start("kcptun-client", local.receiver(), "-r", spec.receiver())
        .around(LOCAL.connect(local, sink));
  }

  private TunnelProcess start(
      String program, InetSocketAddress listen, String flag, InetSocketAddress to)
      throws Exception {
    String command =
        "%s -l %s %s %s --ds %s --ps %s"
            .formatted(
                program,
                ConnectionSpec.text(listen),
                flag,
                ConnectionSpec.text(to),
                dataShards,
                parityShards);
    return new TunnelProcess("kcptun", command + SETTINGS).await("listening on");
  }

  private static ConnectionSpec onLoopback(ConnectionSpec spec, InetSocketAddress end) {
    InetSocketAddress local =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), end.getPort());
    return new ConnectionSpec(local, local, spec.pattern());
  }
}
