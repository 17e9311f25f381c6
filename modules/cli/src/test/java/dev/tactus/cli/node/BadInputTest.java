package dev.tactus.cli.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.ClusterKey;
import dev.tactus.cli.Main;
import dev.tactus.protocol.wire.Envelope;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest extends ProcessTestBase {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      listen                                       | --name
      listen --name a/b                            | node name 'a/b'
      listen --name b --channel #                  | channel name '#'
      listen --name b --bind 7400                  | must be host:port
      listen --name b --bind 127.0.0.1:99999       | needs a port
      listen --name b --bind 0.0.0.0:0             | needs a cluster key
      listen --name b --faults loss=150%           | loss must be a probability
      listen --name b --faults lose=5%             | no fault 'lose'
      listen --name b --strategy fast              | --strategy must be
      listen --name b --prices cheap               | --prices must be
      listen --name b --c-wait -1                  | c-wait must be
      listen --name b --heartbeat 20               | --heartbeat must be a time
      listen --name b --detect-within 0            | must be at least 10 ms
      listen --name b --budget 50MB                | as in 50MB/month, but is '50MB'
      listen --name b --budget 100B/day            | too small for a handshake
      listen --name b --count 0                    | --count must be
      listen --name b --key-file absent.key        | absent.key: no such file
      listen --name b --report absent/report.json  | its folder does not exist
      send --name a                                | --peer NAME=HOST:PORT
      send --name a --peer PEER                    | --peer must be NAME=HOST:PORT
      send --name a --peer b=PEER --peer c=PEER    | --to must name
      send --name a --peer a=PEER                  | this node's own
      send --name a --peer b=PEER --deadline soon  | --deadline must be a time
      send --name a --peer b=PEER --file absent    | absent: no such file
      keygen absent/cluster.key                    | no such file or folder
      """)
  void wrongInputGetsOneLineAndStatusTwo(String args, String cause) throws IOException {
    refuses(2, cause, args.replace("PEER", silentAddress()));
  }

  @Test
  void aPortInUseFails() throws Exception {
    String taken = silentAddress();
    CommandProcess listener = tactus("listen --name b --bind", taken);

    assertThat(listener.exitStatus()).isOne();
    assertThat(listener.err())
        .isEqualTo("tactus listen: cannot bind " + taken + ": Address already in use\n");
  }

  @Test
  void keygenWritesAKeyAndNeverOverwrites() throws IOException {
    Path file = folder.resolve("cluster.key");
    assertThat(Main.commandLine().execute("keygen", file.toString())).isZero();
    String key = Files.readString(file);

    refuses(2, "never overwritten", "keygen", file);

    assertThat(file).hasContent(key);
    assertThat(ClusterKey.read(file)).hasToString("ClusterKey[1 key]");
  }

  @Test
  void anOversizedFileIsRefused() throws IOException {
    Path file = Files.write(folder.resolve("large"), new byte[(16 << 20) + 1]);

    refuses(
        2, "limit of 16777216 bytes", "send --name a --peer b=" + silentAddress(), "--file", file);
  }

  @Test
  void anOversizedLineIsRefusedAfterThoseBeforeItAndStrayDatagramsAreCounted() throws Exception {
    Path report = folder.resolve("report.json");
    CommandProcess listener = listen("--report", report);
    RecordingRelay relay = relay(listener, "none");
    CommandProcess sender = send(relay).write("first\n");
    listener.awaitLines(1);
    byte[] hello = relay.fromSender().get(0).bytes();
    byte[] otherVersion = hello.clone();
    otherVersion[1]++;
    Envelope.appendChecksum(otherVersion, hello.length - Envelope.CHECKSUM_BYTES);

    relay.toListener("GET / HTTP/1.1\r\n".getBytes(UTF_8));
    relay.toListener(Arrays.copyOf(hello, hello.length / 2));
    relay.toListener(otherVersion);
    sender.write("second\n" + "x".repeat((16 << 20) + 1));

    assertThat(sender.exitStatus()).isEqualTo(2);
    assertThat(sender.err())
        .endsWith("tactus send: line 3 is larger than the limit of 16777216 bytes for a message\n");
    listener.terminate();
    assertThat(listener.lines()).containsExactly("first", "second");
    assertThat(json(report).at("/datagramsDropped/unreadable").asInt()).isEqualTo(2);
    assertThat(json(report).at("/datagramsDropped/otherVersion").asInt()).isOne();
  }

  private static void refuses(int status, String cause, Object... args) {
    StringWriter err = new StringWriter();

    int actual =
        Main.commandLine().setErr(new PrintWriter(err)).execute(words(args).toArray(String[]::new));

    assertThat(err.toString()).contains(cause).hasLineCount(1).doesNotContain("Exception");
    assertThat(actual).isEqualTo(status);
  }
}
