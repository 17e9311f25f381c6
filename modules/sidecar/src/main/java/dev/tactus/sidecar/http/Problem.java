package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.SendException;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A refusal or a failure, which the client gets as RFC 9457 describes. */
final class Problem extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(Problem.class);
  private static final int MAX_DETAIL_CHARS = 600;

  private final int status;
  private final String reason;
  private @Nullable Boolean mayHaveBeenDelivered;
  private @Nullable String allowed;

  /** The reason is a word for programs, and the detail a sentence for people. */
  Problem(int status, String reason, @Nullable String detail) {
    super(shorten(String.valueOf(detail)), null, false, false);
    this.status = status;
    this.reason = reason;
  }

  static Problem badRequest(@Nullable String detail) {
    return new Problem(400, "bad-request", detail);
  }

  static Problem draining() {
    return new Problem(503, "closed", "the sidecar is shutting down");
  }

  static Problem unknownId() {
    return new Problem(
        404,
        "unknown-id",
        "no message with this id awaits a verdict: it has had one, has expired, or was taken"
            + " before the sidecar restarted and will be offered again");
  }

  static Problem leaseEnded() {
    return new Problem(
        409, "lease-ended", "the lease has ended, so its unconfirmed messages are offered again");
  }

  static Problem wrongMethod(String method, String allowed) {
    Problem problem =
        new Problem(405, "wrong-method", "this path takes " + allowed + ", not " + method);
    problem.allowed = allowed;
    return problem;
  }

  /** Turns whatever a route has thrown into the client's response. */
  static Problem from(@Nullable Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof Problem problem) {
      return problem;
    }
    if (cause instanceof SendException refusal) {
      return of(refusal);
    }
    if (cause instanceof IllegalArgumentException) {
      return badRequest(cause.getMessage());
    }
    if (cause instanceof UncheckedIOException) {
      return new Problem(507, "not-stored", cause.getMessage());
    }
    LOG.error("An HTTP request failed", cause);
    return new Problem(500, "internal", "the request failed: " + cause);
  }

  static Problem of(SendException failure) {
    int status =
        switch (failure.reason()) {
          case UNKNOWN_PEER -> 404;
          case REPLACED -> 409;
          case TOO_LARGE -> 413;
          case REJECTED -> 422;
          case FULL, TOO_MANY_CHANNELS -> 429;
          case EXPIRED, NOT_WORTH_IT -> 504;
          case UNSUPPORTED -> 501;
          case REPLY_LOST -> 502;
          case NOT_STORED -> 507;
          default -> 503;
        };
    Problem problem =
        new Problem(status, JsonBodies.kebabCase(failure.reason()), failure.getMessage());
    problem.mayHaveBeenDelivered = failure.mayHaveBeenDelivered();
    return problem;
  }

  ObjectNode toJson() {
    ObjectNode json =
        JsonBodies.object()
            .put("title", HttpResponseStatus.valueOf(status).reasonPhrase())
            .put("status", status)
            .put("reason", reason)
            .put("detail", getMessage());
    return mayHaveBeenDelivered == null
        ? json
        : json.put("mayHaveBeenDelivered", mayHaveBeenDelivered);
  }

  Response toResponse() {
    Response response = Response.of(status, "application/problem+json", JsonBodies.write(toJson()));
    if (allowed != null) {
      return response.with("Allow", allowed);
    }
    return switch (status) {
      case 401 -> response.with("WWW-Authenticate", "Bearer");
      case 429, 503 -> response.with("Retry-After", "1");
      default -> response;
    };
  }

  private static String shorten(String detail) {
    return detail.length() > MAX_DETAIL_CHARS
        ? detail.substring(0, MAX_DETAIL_CHARS) + "..."
        : detail;
  }
}
