package dev.tactus.store;

import java.nio.file.Path;
import java.nio.file.Files;
import java.time.Duration;
import dev.tactus.Node;
import org.junit.jupiter.api.Test;

class SampleMakerTest extends Rig {
  @Test
  void make() throws Exception {
    Node a = start(a().store(store("a")));
    Node b = start(b().peer("a", "127.0.0.1:" + a.address().getPort()));
    get(b.send("a", "in", bytes("dead")));
    get(b.send("a", "in", bytes("incoming")));
    get(a.messages().pull(PATIENCE).get().reject("unwanted"));
    b.close();
    get(a.send("b", "c", bytes("first"), STORED));
    get(a.send("b", "c", bytes("second"), STORED.withDeadline(Duration.ofDays(36000))));
    a.close(Duration.ZERO);
    Files.copy(temp.resolve("a/messages.db"), Path.of("src/test/resources/format-1.db"));
  }
}
