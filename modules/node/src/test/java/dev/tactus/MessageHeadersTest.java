package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MessageHeadersTest {
  private static final Map<String, String> HEADERS =
      Map.of("Trace-Id", "1", "note", "é\r\n😀\0", "empty", "");

  @Test
  void theyArriveWithEachWayOfSendingAndOnlyOnTheirOwnMessages() {
    SendOptions options = SendOptions.DEFAULT;
    for (var header : HEADERS.entrySet()) {
      options = options.withHeader(header.getKey(), header.getValue());
    }
    List<Message> came = new CopyOnWriteArrayList<>();
    byte[] large = new byte[100_000];
    large[99_999] = 1;
    try (Node b = Node.builder("b").start();
        Node a = Node.builder("a").peer("b", "127.0.0.1:" + b.address().getPort()).start()) {
      b.subscribe("c", came::add);
      a.send("b", "c", new byte[] {0});
      a.send("b", "c", new byte[0], options);
      a.trySend("b", "c", large, options).join();
      BulkSender bulk = a.bulk("b", "c", options);
      bulk.send(new byte[] {9, 3, 9}, 1, 1);
      try (BulkSender.Burst burst = bulk.burst()) {
        burst.send(new byte[] {4});
      }
      bulk.flush().join();
    }

    assertThat(came)
        .extracting(Message::payload)
        .containsExactly(new byte[] {0}, new byte[0], large, new byte[] {3}, new byte[] {4});
    assertThat(came)
        .extracting(Message::headers)
        .containsExactly(Map.of(), HEADERS, HEADERS, HEADERS, HEADERS);
    assertThat(came.get(3).buffer()).isEqualTo(ByteBuffer.wrap(new byte[] {3}));
    assertThat(came.get(3).headers().get("TRACE-ID")).isEqualTo("1");
  }

  @Test
  void theirLimitsAreNamed() {
    SendOptions one = SendOptions.DEFAULT.withHeader("a", "1");
    assertThat(one.withHeader("A", "2").headers()).containsExactly(Map.entry("A", "2"));
    assertThat(one.withHeader("b", "x".repeat(8189)).headers()).hasSize(2);
    assertThatThrownBy(() -> one.withHeader("b", "x".repeat(8190)))
        .hasMessageContaining("8193 bytes");
    assertThatThrownBy(() -> one.withHeader("a\nb", "")).hasMessageContaining("'a?b' must be");
    assertThatThrownBy(() -> one.withHeader("", "")).hasMessageContaining("must be 1 to 128");
    assertThatThrownBy(() -> one.withHeader("b", "\ud800")).hasMessageContaining("surrogate");
    SendOptions full =
        IntStream.range(1, 64)
            .boxed()
            .reduce(one, (all, i) -> all.withHeader("h" + i, ""), (x, y) -> x);
    assertThatThrownBy(() -> full.withHeader("more", "")).hasMessageContaining("at most 64");
    try (Node a = Node.builder("a").maxMessageBytes(100).start()) {
      assertThatThrownBy(a.send("b", "c", new byte[100], one)::join)
          .hasMessageContaining("106 bytes");
    }
  }
}
