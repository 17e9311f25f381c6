package dev.tactus;

import dev.tactus.protocol.api.Headers;
import java.util.Map;
import java.util.Objects;

/** The answer to a request. It is immutable, but for the array that it is given. */
public final class Reply {
  /** Has no payload and no headers. */
  public static final Reply EMPTY = of(new byte[0]);

  private final byte[] payload;
  private final Map<String, String> headers;

  private Reply(byte[] payload, Map<String, String> headers) {
    this.payload = payload;
    this.headers = headers;
  }

  /** Holds this array, which is copied when the reply is sent. */
  public static Reply of(byte[] payload) {
    return new Reply(Objects.requireNonNull(payload), Map.of());
  }

  /**
   * Adds a header, as {@link SendOptions#withHeader} does.
   *
   * @throws IllegalArgumentException if that would
   */
  public Reply withHeader(String name, String value) {
    return new Reply(payload, Headers.with(headers, name, value));
  }

  /** Returns the array that it was given. */
  public byte[] payload() {
    return payload;
  }

  /** Returns the headers, as {@link Message#headers} does. By default there are none. */
  public Map<String, String> headers() {
    return headers;
  }

  @Override
  public String toString() {
    return "Reply[" + payload.length + " bytes, headers=" + headers.keySet() + "]";
  }
}
