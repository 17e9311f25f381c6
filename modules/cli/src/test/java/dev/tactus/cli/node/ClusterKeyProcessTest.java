package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.ClusterKey;
import dev.tactus.Identity;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClusterKeyProcessTest extends ProcessTestBase {
  @Test
  void keyedTrafficShowsNoTextAndItsReplayChangesNothing() throws Exception {
    Path key = key("cluster.key");
    Path report = folder.resolve("report.json");
    CommandProcess listener =
        listen("--channel secret-channel --key-file", key, "--report", report);
    RecordingRelay relay = relay(listener, "loss=10%,corrupt=5%");
    List<String> lines = numbered("secret text ".repeat(20), 400);
    CommandProcess sender =
        send(relay, "--channel secret-channel --key-file", key).write(lines.subList(0, 200));
    listener.awaitLines(200);

    relay.fromSender().forEach(seen -> relay.toListener(seen.bytes()));
    relay.fromListener().forEach(seen -> relay.toSender(seen.bytes()));
    sender.write(lines.subList(200, 400)).endInput().succeeds();
    List<RecordingRelay.Captured> all = relay.fromSender();
    all.forEach(seen -> relay.toListener(seen.bytes()));
    send(relay, "--channel secret-channel --key-file", key).write("last").endInput().succeeds();

    listener.terminate();
    show("%d datagrams replayed; dropped %s", all.size(), json(report).get("datagramsDropped"));
    assertThat(listener.lines().subList(0, 400)).isEqualTo(lines);
    assertThat(listener.lines()).hasSize(401).endsWith("last");
    assertThat(relay.fromSender()).noneMatch(seen -> seen.contains("secret"));
    assertThat(relay.fromListener()).noneMatch(seen -> seen.contains("secret"));
    assertThat(json(report).at("/datagramsDropped/duplicate").asInt()).isPositive();
  }

  @Test
  void withAWrongKeyOrNoneNothingArrivesAndTheErrorSuggestsTheKey() throws Exception {
    Path key = key("cluster.key");
    Path report = folder.resolve("report.json");
    CommandProcess listener = listen("--key-file", key, "--report", report);
    CommandProcess wrong =
        send(relay(listener, "none"), "--deadline 3s --key-file", key("other.key"));
    CommandProcess none = send(relay(listener, "none"), "--deadline 3s");

    for (CommandProcess sender : List.of(wrong.write("x\n"), none.write("x\n"))) {
      assertThat(sender.exitStatus()).isOne();
      assertThat(sender.err().lines())
          .last()
          .asString()
          .startsWith("tactus send:")
          .contains("key", "was not delivered");
    }

    listener.terminate();
    show(
        "%s handshakes refused; the listener said:%n%sthe sender said:%n%s",
        json(report).at("/datagramsDropped/wrongKey"), listener.err(), wrong.err());
    assertThat(listener.lines()).isEmpty();
    assertThat(listener.err().lines().filter(line -> line.contains("WARN"))).hasSizeBetween(1, 2);
    assertThat(json(report).at("/datagramsDropped/wrongKey").asInt()).isGreaterThan(4);
    assertThat(listener.err()).doesNotContain(Files.readString(key).strip());
  }

  @Test
  void aTrustFileIsFollowedAsItChanges() throws Exception {
    CommandProcess keygen = tactus("keygen --identity", folder.resolve("b.id"));
    keygen.succeeds();
    Identity ofA = Identity.generate();
    ofA.write(folder.resolve("a.id"));
    Path hubs = Files.writeString(folder.resolve("hubs"), "b " + String.join("", keygen.lines()));
    Path devices = Files.writeString(folder.resolve("devices"), "");
    CommandProcess listener = listen("--identity", folder.resolve("b.id"), "--trust", devices);
    send(relay(listener, "none"), "--identity", folder.resolve("a.id"), "--trust", hubs)
        .write("first\n");
    await().until(() -> listener.err().contains("is unknown or withdrawn"));
    assertThat(listener.lines()).isEmpty();

    Files.writeString(devices, "a " + ofA.publicKey());
    listener.awaitLines(1);
    Files.writeString(devices, "a half");
    await().until(() -> listener.err().contains("the old keys stay in force: line 1"));
    Files.writeString(devices, "# nobody");
    await().until(() -> listener.err().contains("ended the session with a: its key was withdrawn"));
    assertThat(listener.err())
        .containsPattern("Keys in force: identity [0-9a-f]{16}.*trusted 'a' ");
  }

  private Path key(String name) {
    Path file = folder.resolve(name);
    ClusterKey.generate().write(file);
    return file;
  }
}
