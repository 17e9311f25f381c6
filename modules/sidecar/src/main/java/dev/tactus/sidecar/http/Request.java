package dev.tactus.sidecar.http;

import dev.tactus.faults.internal.Units;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** A request that has found its route. */
record Request(
    HttpRoute route,
    Map<String, String> pathValues,
    Map<String, List<String>> query,
    HttpHeaders headers,
    byte[] body) {

  Request withBody(byte[] bytes) {
    return new Request(route, pathValues, query, headers, bytes);
  }

  String path(String name) {
    return Objects.requireNonNull(pathValues.get(name));
  }

  Optional<String> parameter(String name) {
    return Optional.ofNullable(query.get(name)).map(values -> values.get(0));
  }

  Optional<Duration> time(String name) {
    return parameter(name).map(text -> Units.time(name, text));
  }
}
