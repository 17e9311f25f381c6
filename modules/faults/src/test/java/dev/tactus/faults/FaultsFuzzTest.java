package dev.tactus.faults;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** Jazzer's target {@code faults}: each input is read as a fault list, and as a trace. */
public class FaultsFuzzTest {
  private static final List<String> SEEDS =
      List.of(
          "loss=5%,burst=3,delay=10ms,jitter=2ms,seed=1",
          "duplicate=0.1, reorder=5%,reorder-by=1s,corrupt=1e-2,rate=10mbit,queue=50ms,mtu=1200",
          """
          PING example.org (192.0.2.1) 56(84) bytes of data.
          64 bytes from 192.0.2.1: icmp_seq=2 ttl=55 time=20.5 ms
          no answer yet for icmp_seq=4
          64 bytes from 192.0.2.1: icmp_seq=5 ttl=55 time=21,5 ms (DUP!)
          6 packets transmitted, 2 received, 50% packet loss, time 1000ms
          """,
          """
          [1700000000.010000] 64 bytes from ::1: icmp_seq=65535 ttl=64 time=10 ms
          [1700000001.020000] 64 bytes from ::1: icmp_seq=1 ttl=64 time=20 ms
          """,
          """
          Pinging example.org [192.0.2.1] with 32 bytes of data:
          Reply from 192.0.2.1: bytes=32 time=21ms TTL=55
          Request timed out.
          """,
          "time_s,rtt_ms\n0,20.5\n1,\n2,\"1234.25\"",
          "Title\r\n\r\nTime (ms);Round Trip (ms)\r\n0;20,5\r\n1000;timeout\r\n2000;1.234,25\r\n",
          "time\trtt\n2026-01-02T03:04:05Z\t20ms\n2026-01-02T03:04:06.5Z\tlost\n",
          "far : [0], 64 bytes, 31.0 ms\nfar : [1], timed out\nfar : xmt/rcv/%loss = 2/1/50%\nfar : 1.0 -",
          "HOST: near Loss% Snt Avg\n 1.|-- far 6.0% 50 32.0\n",
          "[Connecting] connecting to far\nseq=1 rtt=850µs\npackets sent/received: 4/1\n",
          "{\"round_trips\": [{\"seqno\": 0, \"lost\": \"false\", \"delay\": {\"rtt\": 31000}}]}",
          "[{\"seq\": 1, \"rtt\": 31, \"status\": \"ok\"}, {\"seq\": 3}]",
          "seq  rtt  status\n     (ms)\n1    31   ok\n2         late\n",
          "1000 1020 20\n1050 1075 25\n");

  private static Path file;

  @Test
  void theSeedsAndEveryStartOfThemAreReadOrRefused() throws IOException {
    for (byte[] seed : seeds()) {
      for (int length = 0; length <= seed.length; length++) {
        fuzzerTestOneInput(Arrays.copyOf(seed, length));
      }
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    readAsList(new String(input, UTF_8));
    readAsTrace(input);
  }

  /** Writes the seeds into a folder. */
  public static void main(String[] args) throws IOException {
    for (byte[] seed : seeds()) {
      Files.write(Path.of(args[0], "seed" + Arrays.hashCode(seed)), seed);
    }
  }

  private static List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>(SEEDS.stream().map(s -> s.getBytes(UTF_8)).toList());
    seeds.add("time_s,rtt_ms\n0,20.5\n1,7\n".getBytes(UTF_16));
    return seeds;
  }

  private static void readAsList(String list) {
    // That key opens whichever file it names.
    if (list.toLowerCase(Locale.ROOT).contains("trace")) {
      return;
    }
    Faults faults;
    try {
      faults = Faults.parse(list);
    } catch (IllegalArgumentException refusal) {
      assertIsOurs(refusal);
      return;
    }
    assertThat(Faults.parse(faults.toString())).hasToString(faults.toString());
    assertDeliversNoEarlierThanSent(faults);
  }

  private static void readAsTrace(byte[] content) throws IOException {
    if (file == null) {
      file = Files.createTempFile("trace", ".txt");
      file.toFile().deleteOnExit();
    }
    Trace trace;
    try {
      trace = Trace.read(Files.write(file, content));
    } catch (IllegalArgumentException refusal) {
      assertIsOurs(refusal);
      assertThat(refusal).hasMessageContaining(file.toString());
      return;
    }
    assertThat(trace.lossRate()).isBetween(0.0, 1.0);
    assertThat(trace.duration()).isPositive();
    assertDeliversNoEarlierThanSent(Faults.NONE.withTrace(trace));
  }

  private static void assertIsOurs(IllegalArgumentException refusal) {
    assertThat(refusal).isExactlyInstanceOf(IllegalArgumentException.class);
    assertThat(refusal.getMessage()).isNotBlank().doesNotContain("For input string");
  }

  private static void assertDeliversNoEarlierThanSent(Faults faults) {
    FaultyLink link = new FaultyLink(faults);
    for (long nowNs = 1; nowNs < 1L << 50; nowNs *= 64) {
      Fate fate = link.send(nowNs, 100);
      for (int copy = 0; copy < fate.copies(); copy++) {
        assertThat(fate.arrivalNs(copy)).isGreaterThanOrEqualTo(nowNs);
      }
    }
  }
}
