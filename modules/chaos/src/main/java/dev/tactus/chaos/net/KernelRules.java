package dev.tactus.chaos.net;

import dev.tactus.faults.Faults;
import java.time.Duration;

/**
 * Says which faults the kernel can inject, and writes them for nftables and tc, with numbers only.
 */
final class KernelRules {
  /** A rate counts UDP payload, so each frame's size is taken less its three headers. */
  static final String ROOT_QDISC = "qdisc add dev eth0 root handle 1: stab overhead -42 htb\n";

  private static final int UDP_HEADER_BYTES = 8;
  private static final int MIN_QUEUE_BYTES = 4_500;
  private static final long UNLIMITED_BITS = 100_000_000_000L;

  private KernelRules() {}

  /** Returns what is left for the proxy when the kernel has done its part, delay aside. */
  static Faults forProxy(Faults faults) {
    Faults rest = faults.withMtu(0).withRate(0);
    return isBursty(faults) ? rest : rest.withLoss(0);
  }

  static boolean needsProxy(Faults faults, boolean netem) {
    Faults rest = forProxy(faults);
    return faults.burst() > 1
        || !(netem ? rest.withDelay(Duration.ZERO).withJitter(Duration.ZERO) : rest).isNone();
  }

  private static boolean isBursty(Faults faults) {
    return faults.burst() > 1 && faults.loss() < 1;
  }

  /** Returns the receiver's rules for the datagrams that match. */
  static String dropRules(String match, Faults faults) {
    String rule = "add rule ip chaos arriving " + match;
    String rules = "";
    if (faults.mtu() > 0 && faults.mtu() + UDP_HEADER_BYTES < 65_535) {
      rules += rule + " udp length > " + (faults.mtu() + UDP_HEADER_BYTES) + " drop\n";
    }
    long perMillion = isBursty(faults) ? 0 : Math.round(faults.loss() * 1e6);
    if (perMillion == 1_000_000) {
      rules += rule + " drop\n";
    } else if (perMillion > 0) {
      rules += rule + " numgen random mod 1000000 < " + perMillion + " drop\n";
    }
    return rules;
  }

  /** Returns the commands that set the rate and queue of one of the sender's classes. */
  static String shapingCommands(int classId, Faults faults, boolean netem) {
    long bits = faults.rate() == 0 ? UNLIMITED_BITS : Math.max(8, faults.rate());
    double queueBytes = (double) bits / 8e9 * (double) faults.queue().toNanos();
    long limitBytes = (long) Math.max(MIN_QUEUE_BYTES, Math.min(queueBytes, 1 << 26));
    String place = "dev eth0 parent 1:" + classId + " handle " + (100 + classId) + ": ";
    String leaf = "bfifo limit " + limitBytes;
    if (netem) {
      // Netem's limit counts what is in flight too. With a rate of its own it keeps the order.
      double flightBytes = (double) bits / 8e9 * (double) faults.delay().toNanos();
      long packets = (long) Math.min(100_000, (limitBytes + flightBytes) / 1_000);
      leaf =
          "netem limit "
              + packets
              + " delay "
              + faults.delay().toNanos() / 1_000
              + "us "
              + faults.jitter().toNanos() / 1_000
              + "us rate "
              + UNLIMITED_BITS
              + "bit";
    }
    return ("class replace dev eth0 parent 1: classid 1:" + classId + " htb rate " + bits + "bit")
        + (faults.rate() == 0 ? " burst 1mb cburst 1mb" : "")
        + " quantum 1514\n"
        + ("qdisc replace " + place + leaf + "\n");
  }
}
