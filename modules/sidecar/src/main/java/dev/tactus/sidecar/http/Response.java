package dev.tactus.sidecar.http;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.charset.StandardCharsets;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable response, which may be sent more than once.
 *
 * @param afterWrite learns whether all of it reached the socket
 * @param events if present, writes the body as it goes
 */
record Response(
    int status,
    Map<String, String> headers,
    byte[] body,
    Consumer<Boolean> afterWrite,
    @Nullable Consumer<EventStream> events) {
  static final Response NO_CONTENT = new Response(204, Map.of(), new byte[0], written -> {}, null);

  /** Keeps a browser from running a message, and the status page from loading anything foreign. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
          + " img-src data:; frame-ancestors 'none'; form-action 'none'; base-uri 'none'";

  static Response of(int status, String type, byte[] body) {
    return new Response(status, Map.of("Content-Type", type), body, written -> {}, null);
  }

  static Response ofEvents(Consumer<EventStream> events) {
    // The second header keeps nginx from holding events back.
    Map<String, String> headers =
        Map.of("Content-Type", EventStream.TYPE, "X-Accel-Buffering", "no");
    return new Response(200, headers, new byte[0], written -> {}, events);
  }

  static Response text(String type, String body) {
    return of(200, type, body.getBytes(StandardCharsets.UTF_8));
  }

  static Response json(int status, Object value) {
    return of(status, JsonBodies.TYPE, JsonBodies.write(value));
  }

  Response with(String header, String value) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.put(header, value);
    return new Response(status, more, body, afterWrite, events);
  }

  Response whenWritten(Consumer<Boolean> listener) {
    return new Response(status, headers, body, listener, events);
  }

  static HttpResponse encodeContinue() {
    return new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE);
  }

  /** Returns the whole response, or only the head of one with events. */
  @SuppressWarnings("JavaUtilDate") // Netty formats no other kind.
  HttpResponse encode() {
    HttpResponseStatus code = HttpResponseStatus.valueOf(status);
    HttpResponse response =
        events == null
            ? new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, code, Unpooled.wrappedBuffer(body))
            : new DefaultHttpResponse(HttpVersion.HTTP_1_1, code);
    headers.forEach(response.headers()::set);
    response.headers().set("Cache-Control", "no-store").set("Date", new Date());
    if (status != NO_CONTENT.status) {
      if (events == null) {
        response.headers().setInt("Content-Length", body.length);
      }
      response
          .headers()
          .set("X-Content-Type-Options", "nosniff")
          .set("Content-Security-Policy", POLICY);
    }
    return response;
  }
}
