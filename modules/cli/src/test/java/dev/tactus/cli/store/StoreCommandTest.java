package dev.tactus.cli.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.cli.Main;
import dev.tactus.store.Store;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreCommandTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... flags) {
    out.getBuffer().setLength(0);
    String[] arguments =
        Stream.concat(Stream.of("store", folder.toString()), Stream.of(flags))
            .toArray(String[]::new);
    return Main.commandLine()
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(arguments);
  }

  @Test
  void showsARunningStoreAndFindsAChangedByteInAStoppedOne() throws IOException {
    try (Node peer = Node.builder("b").start();
        Node node =
            Node.builder("a")
                .peer("b", "127.0.0.1:" + peer.address().getPort())
                .drainTimeout(Duration.ZERO)
                .store(Store.at(folder))
                .start()) {
      node.send(
              "b",
              "bills",
              "needle".getBytes(StandardCharsets.UTF_8),
              SendOptions.DEFAULT.untilStored())
          .join();
      assertThat(run("--check")).isZero();
      assertThat(out.toString()).containsPattern("outbox +b +bills +1 +134 ").contains("no damage");
    }
    Path database = folder.resolve("messages.db");
    Files.writeString(
        database,
        Files.readString(database, StandardCharsets.ISO_8859_1).replace("needle", "noodle"),
        StandardCharsets.ISO_8859_1);

    assertThat(run("--check", "--json")).isEqualTo(1);
    assertThat(new ObjectMapper().readTree(out.toString()).at("/damage/0").asText())
        .contains("wrong checksum");
    Files.write(database, new byte[0]);
    assertThat(run()).isEqualTo(1);
    assertThat(err.toString()).contains("has 0 bytes");
  }

  @Test
  void aFolderWithoutAStoreIsWrongInputAndStaysEmpty() {
    assertThat(run()).isEqualTo(2);
    assertThat(err.toString()).contains("there is no store in");
    assertThat(folder).isEmptyDirectory();
  }
}
