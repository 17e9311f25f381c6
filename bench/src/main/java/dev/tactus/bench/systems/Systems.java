package dev.tactus.bench.systems;

import dev.tactus.bench.load.Transport;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The systems, by the names that they have in the output. */
public final class Systems {
  /** What a Java user would pick instead. */
  public static final List<String> PEERS = List.of("tcp", "quic", "aeron", "jgroups", "kcp");

  /** Bare UDP, which promises nothing. It is the limit, and no rival. */
  public static final String LIMIT = "udp";

  /** The waits on a link if nothing were lost or sent twice. It is calculated, not run. */
  public static final String LOSSLESS = "lossless";

  private static final Map<String, Transport> ALL = new TreeMap<>();

  static {
    ALL.put("tactus", Tactus.PLAIN);
    ALL.put("tactus-keyed", Tactus.PLAIN.withKey());
    ALL.put("tactus-spin", Tactus.PLAIN.with(node -> node.spin(Duration.ofMillis(1))));
    ALL.put("tactus-threads", new Tactus(node -> {}, 1, false, false));
    ALL.put("tcp", new Tcp("bbr", false, false));
    ALL.put("packed-tcp", new Tcp("cubic", false, true));
    ALL.put("tcp-nagle", new Tcp("bbr", true, false));
    ALL.put("tcp-cubic", new Tcp("cubic", false, false));
    ALL.put("quic", new Quic());
    ALL.put("aeron", new AeronUdp());
    ALL.put("jgroups", new JGroups());
    ALL.put("kcp", new Kcp());
    ALL.put(LIMIT, new BareUdp());
    ALL.put("udp-netty", new NettyUdp(false));
    ALL.put("udp-netty-spin", new NettyUdp(true));
  }

  private Systems() {}

  public static Transport named(String name) {
    Transport transport = ALL.get(name);
    if (transport == null) {
      throw new IllegalArgumentException("no system '" + name + "'; there are " + ALL.keySet());
    }
    return transport;
  }

  /** Returns one of the systems whose names start with {@code tactus}. */
  public static Tactus tactus(String name) {
    return (Tactus) named(name);
  }

  public static boolean isOurs(String name) {
    return name.startsWith("tactus");
  }

  public static boolean isRival(String name) {
    return !isOurs(name) && !isLimit(name);
  }

  /** Whether it only shows what is possible, with no protocol or with the application's help. */
  public static boolean isLimit(String name) {
    return name.startsWith(LIMIT) || name.startsWith("packed-") || name.equals(LOSSLESS);
  }
}
