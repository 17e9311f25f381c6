package dev.tactus.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.tactus.faults.measurements.core.RttSample;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceTest {
  private static final String WINDOWS =
      """

      Pinging example.org [192.0.2.1] with 32 bytes of data:
      Reply from 192.0.2.1: bytes=32 time=21ms TTL=55
      Request timed out.
      Reply from 192.0.2.9: Destination host unreachable.
      Reply from 192.0.2.1: bytes=32 time<1ms TTL=55

      Ping statistics for 192.0.2.1:
          Packets: Sent = 4, Received = 3, Lost = 1 (25% loss),
      Approximate round trip times in milli-seconds:
          Minimum = 0ms, Maximum = 21ms, Average = 10ms
      """;

  @TempDir Path folder;

  /** Returns each sample as time:round trip, in milliseconds. */
  private String read(byte[] content) throws IOException {
    return Trace.read(Files.write(folder.resolve("trace"), content)).samples().stream()
        .map(s -> s.timeNs() / 1_000_000 + ":" + (s.isLost() ? "lost" : s.roundTripNs() / 1e6))
        .collect(joining(" "));
  }

  private String read(String content) throws IOException {
    return read(content.getBytes(UTF_8));
  }

  @Test
  void linuxPingShowsLossesAtBothEndsAndItsInterval() throws IOException {
    assertThat(
            read(
                """
                $ ping -i 0.2 example.org
                PING example.org (192.0.2.1) 56(84) bytes of data.
                64 bytes from 192.0.2.1: icmp_seq=2 ttl=55 time=20.5 ms
                64 bytes from 192.0.2.1: icmp_seq=2 ttl=55 time=29.9 ms (DUP!)
                From 192.0.2.9 icmp_seq=3 Destination Host Unreachable
                no answer yet for icmp_seq=4
                64 bytes from 192.0.2.1: icmp_seq=5 ttl=55 time=21,5 ms
                64 bytes from 192.0.2.1: icmp_seq=4 ttl=55 time=400 ms

                --- example.org ping statistics ---
                \033[1m6 packets transmitted, 3 received, +1 duplicates, 50% packet loss, time 1000ms
                rtt min/avg/max/mdev = 20.5/147.3/400.0/178.6 ms
                """))
        .isEqualTo("0:lost 200:20.5 400:lost 600:400.0 800:21.5 1000:lost");
  }

  @Test
  void stampedPingMayWrapItsNumbersAndBeCutOff() throws IOException {
    assertThat(
            read(
                """
                [1700000000.010000] 64 bytes from ::1: icmp_seq=65535 ttl=64 time=10 ms
                [1700000001.020000] 64 bytes from ::1: icmp_seq=1 ttl=64 time=20 ms
                [1700000001.520000] 64 bytes from ::1: icmp_seq=2 ttl=64 ti"""))
        .isEqualTo("0:10.0 500:lost 1000:20.0");
  }

  @Test
  void macPingCountsFromZeroAndMayRunTwice() throws IOException {
    String run =
        """
        PING example.org (192.0.2.1): 56 data bytes
        Request timeout for icmp_seq 0
        64 bytes from 192.0.2.1: icmp_seq=1 ttl=55 time=20.125 ms
        ^C
        --- example.org ping statistics ---
        2 packets transmitted, 1 packets received, 50.0% packet loss
        round-trip min/avg/max/stddev = 20.125/20.125/20.125/0.000 ms
        """;
    assertThat(read(run + run)).isEqualTo("0:lost 1000:20.125 2000:lost 3000:20.125");
  }

  @Test
  void windowsPingReadsInEveryEncoding() throws IOException {
    String expected = "0:21.0 1000:lost 2000:lost 3000:0.5";
    String saved = WINDOWS.replace("\n", "\r\n");
    assertThat(read(saved)).isEqualTo(expected);
    assertThat(read("\uFEFF" + saved)).isEqualTo(expected);
    assertThat(read(("\uFEFF" + saved).getBytes(UTF_16LE))).isEqualTo(expected);
    assertThat(read(saved.getBytes(UTF_16BE))).isEqualTo(expected);
  }

  @Test
  void windowsPingMayBeTranslated() throws IOException {
    String german =
        """
        Ping wird ausgeführt für 2001:db8::1 mit 32 Bytes Daten:
        Antwort von 2001:db8::1: Zeit=21ms
        Zeitüberschreitung der Anforderung.
        Antwort von 2001:db8::1: Zeit=9ms
        """;
    assertThat(read(german.getBytes(ISO_8859_1))).isEqualTo("0:21.0 1000:lost 2000:9.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time_s,rtt_ms\n0,20.5\n1,\n2,1234.25",
        "Latency to the office\n\nTime (ms);Round Trip (ms)\n0;20,5\n1000;timeout\n2000;1.234,25\n;\n",
        "sep=\t\rhost\tRTT\ttimestamp\ra\t20.5\t1700000000\ra\tNaN\t1700000001\ra\t1234.25\t1700000002",
        "# t rtt (s)\n5 0.0205\n6 *\n7 1.23425\n",
        "seq,latency\n7,20.5 ms\n9,\"1,234.25 ms\"\nTotal,1254.75\n",
        "time,ping,lost\n23:59:59,20.5,0\n00:00:00,0,1\n00:00:01,1234.25,0\n",
        "ts,delay\n2024-03-01T13:00:02+01:00,1234.25\n2024-03-01T12:00:00Z,20.5\n2024-03-01 12:00:01,-1",
        "date,rtt\n1/3/2024 11:59:59 PM,20.5\n1/4/2024 12:00:00 AM,\n1/4/2024 12:00:01 AM,1234.25",
        "time,rtt\ns,us\n0,20500\n1,lost\n2,1234250\n",
        "| time | rtt |\n|---|---|\n| 0 | 20.5 |\n| 1 | - |\n| 2 | 1234.25 |\n",
        "Round trip time (ms)\n20,5\nlost\n1234,25\n",
        "20.5\nlost\n1234.25\n",
        "rtt\n#NOTE! a comment\n20.5\n#N/A\n1234.25\n",
        "0 20.5\n1 nan\n2 1234.25\n"
      })
  void tablesReadAlikeHoweverTheyAreSaved(String table) throws IOException {
    assertThat(read(table)).isEqualTo("0:20.5 1000:lost 2000:1234.25");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ' '                             | is empty
          time,rtt_ms                     | line 1: the header has no rows
          a,b~1,2                         | line 1: found neither
          time,rtt_ms~0,20~~1,fast        | line 4: 'fast' in column 'rtt_ms' is not a round trip
          time,rtt_ms~0,20~1,-3           | line 3: '-3'
          time,rtt_ms~0,20~1,20,5         | line 3: has 3 cells
          time;rtt_ms~0;20~1;1,234        | line 3: '1,234' in column 'rtt_ms' may have a decimal
          time,rtt~0,0.02~1,0.03          | name it rtt_s or rtt_ms
          time,rtt~0,20~100,30            | name it time_s or time_ms
          time,rtt~#DIV/0!,20~1,30        | line 2: '#DIV/0!'
          rtt~20~#VALUE!~30               | line 3: '#VALUE!'
          time,rtt~0,20~soon,30           | line 3: 'soon'
          rtt_ms,rtt_us~1,1000            | both 'rtt_ms' and 'rtt_us'
          20,5~21,5~20,7                  | line 3: the comma may be
          seq,rtt~1,20~999999999,20       | limit of 2,000,000
          Reply from a: time=1ms~Oj~Reply from a: time=1ms | line 2: 'Oj' is neither
          """)
  void namesTheLineAndTheCause(String table, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(table.replace('~', '\n')))
        .withMessageStartingWith(folder.resolve("trace") + ": ")
        .withMessageContaining(message);
  }

  @Test
  void aFileMayBeCompressed() throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(bytes)) {
      gzip.write(WINDOWS.getBytes(UTF_8));
    }
    assertThat(read(bytes.toByteArray())).isEqualTo(read(WINDOWS));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(Arrays.copyOf(bytes.toByteArray(), 99)))
        .withMessageContaining("damaged or cut off");
  }

  @Test
  void aSummaryAloneCannotBeReplayed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read("far : xmt/rcv/%loss = 4/2/50%, min/avg/max = 1.00/2.00/3.00"))
        .withMessageContaining("a replay needs each probe");
  }

  @Test
  void withoutJacksonOnlyJsonIsRefused() throws Exception {
    URL[] classPath =
        Stream.of(Trace.class, CsvReader.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    Path csv = Files.writeString(folder.resolve("csv"), "seq,rtt\n1,20\n");
    Path json = Files.writeString(folder.resolve("json"), "{\"rtt\": 20}");
    try (var loader = new URLClassLoader(classPath, ClassLoader.getPlatformClassLoader())) {
      Method read = loader.loadClass(Trace.class.getName()).getMethod("read", Path.class);
      assertThat(read.invoke(null, csv)).hasToString(csv + " (1 probes)");
      assertThatThrownBy(() -> read.invoke(null, json))
          .cause()
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("jackson-databind");
    }
  }

  @Test
  void asANamedModuleItFindsJacksonOnTheClassPath() throws Exception {
    List<Path> modulePath = new ArrayList<>();
    for (Class<?> type : List.of(Trace.class, CsvReader.class, Nullable.class)) {
      modulePath.add(Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()));
    }
    URL[] classPath =
        Stream.of(ObjectMapper.class, JsonParser.class, JsonProperty.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    ModuleFinder finder = ModuleFinder.of(modulePath.toArray(Path[]::new));
    Configuration modules =
        ModuleLayer.boot()
            .configuration()
            .resolve(finder, ModuleFinder.of(), Set.of("dev.tactus.faults"));
    Path json = Files.writeString(folder.resolve("json"), "{\"rtt\": 20}");
    try (var jackson = new URLClassLoader(classPath, ClassLoader.getPlatformClassLoader())) {
      Class<?> trace =
          ModuleLayer.boot()
              .defineModulesWithOneLoader(modules, jackson)
              .findLoader("dev.tactus.faults")
              .loadClass(Trace.class.getName());
      assertThat(trace.getMethod("read", Path.class).invoke(null, json))
          .hasToString(json + " (1 probes)");
    }
  }

  @Test
  void readsThePublished5gTrace() throws IOException {
    Path file = Path.of(System.getProperty("tactus.data"), "traces/s2w_n8_v30_run02.txt");
    assumeTrue(Files.exists(file), "the 5G traces are not beside the checkout");
    Trace trace = Trace.read(file);
    assertThat(trace.samples()).hasSize(1647);
    assertThat(trace.samples().get(1)).isEqualTo(new RttSample(56_000_000, 25_000_000));
    assertThat(trace.lossRate()).isZero();
  }
}
