package dev.tactus.sidecar.http;

import dev.tactus.SendOptions;
import dev.tactus.faults.internal.Units;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A request that has been matched to its route.
 *
 * @param halfClosed completes if the client closes its half of the connection, and so may be gone
 */
record Request(
    HttpRoute route,
    Map<String, String> pathValues,
    Map<String, List<String>> query,
    HttpHeaders headers,
    byte[] body,
    CompletableFuture<Void> halfClosed) {
  private static final long DEFAULT_BATCH = 100;

  Request withBody(byte[] bytes) {
    return new Request(route, pathValues, query, headers, bytes, halfClosed);
  }

  String path(String name) {
    return Objects.requireNonNull(pathValues.get(name));
  }

  Optional<String> parameter(String name) {
    return Optional.ofNullable(query.get(name)).map(values -> values.get(0));
  }

  /** Returns a parameter that says how many entries to answer with. */
  int batchSize(String name) {
    long size = parameter(name).map(text -> Units.whole(name, text)).orElse(DEFAULT_BATCH);
    if (size < 1 || size > JsonBodies.MAX_BATCH) {
      throw Problem.badRequest(
          name + " must be from 1 to " + JsonBodies.MAX_BATCH + ", but is " + size);
    }
    return (int) size;
  }

  /** Returns the deadline, the worth and the message's headers. */
  SendOptions sendOptions() {
    SendOptions timed =
        time("deadline").map(SendOptions.DEFAULT::withDeadline).orElse(SendOptions.DEFAULT);
    SendOptions priced =
        parameter("worth").map(text -> timed.withWorth(Units.number("worth", text))).orElse(timed);
    return MessageHeaders.addTo(priced, MessageHeaders.of(this));
  }

  Optional<Duration> time(String name) {
    return parameter(name).map(text -> Units.time(name, text));
  }
}
