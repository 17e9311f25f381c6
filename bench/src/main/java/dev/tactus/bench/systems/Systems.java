package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The systems, by the names that they have in the output. */
public final class Systems {
  /** What a Java user would pick instead. */
  public static final List<String> COMPETITORS = List.of("tcp", "quic", "aeron", "jgroups", "kcp");

  /** Bare UDP, which promises nothing. It is a baseline, not a competitor. */
  public static final String RAW_UDP = "udp";

  /** The waits on a link if nothing were lost or sent twice. It is calculated, not run. */
  public static final String LOSSLESS = "lossless";

  private static final Map<String, BenchTransport> ALL = new TreeMap<>();

  static {
    ALL.put("tactus", TactusTransport.PLAIN);
    ALL.put("tactus-keyed", TactusTransport.PLAIN.withKey());
    ALL.put("tactus-spin", TactusTransport.PLAIN.with(node -> node.spin(Duration.ofMillis(1))));
    ALL.put("tactus-threads", new TactusTransport(node -> {}, 1, false, false, List.of()));
    ALL.put("tcp", new TcpTransport("bbr", false, false));
    ALL.put("packed-tcp", new TcpTransport("cubic", false, true));
    ALL.put("tcp-nagle", new TcpTransport("bbr", true, false));
    ALL.put("tcp-cubic", new TcpTransport("cubic", false, false));
    // It is MPTCP in JVMs that mptcpize has started.
    ALL.put("mptcp", new TcpTransport("bbr", false, false));
    ALL.put("quic", new QuicTransport());
    ALL.put("aeron", new AeronTransport());
    ALL.put("jgroups", new JGroupsTransport());
    ALL.put("kcp", new KcpTransport());
    ALL.put("kcptun", new KcptunTransport(10, 3));
    ALL.put("srt", new SrtTransport(0));
    ALL.put(RAW_UDP, new RawUdpTransport());
    ALL.put("udp-netty", new NettyUdpTransport(false));
    ALL.put("udp-netty-spin", new NettyUdpTransport(true));
  }

  private Systems() {}

  public static BenchTransport named(String name) {
    BenchTransport transport = ALL.get(name);
    if (transport == null) {
      throw new IllegalArgumentException("no system '" + name + "'; there are " + ALL.keySet());
    }
    return transport;
  }

  /** Returns one of the systems whose names start with {@code tactus}. */
  public static TactusTransport tactus(String name) {
    return (TactusTransport) named(name);
  }

  public static boolean isTactus(String name) {
    return name.startsWith("tactus");
  }

  public static boolean isCompetitor(String name) {
    return !isTactus(name) && !isBaseline(name);
  }

  /** Whether it only shows what is possible, with no protocol or with the application's help. */
  public static boolean isBaseline(String name) {
    return name.startsWith(RAW_UDP) || name.startsWith("packed-") || name.equals(LOSSLESS);
  }
}
