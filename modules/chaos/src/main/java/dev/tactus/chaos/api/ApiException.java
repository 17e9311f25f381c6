package dev.tactus.chaos.api;

/** An error response, with Toxiproxy's status and message where it has one. */
final class ApiException extends RuntimeException {
  static final String BAD_BODY = "bad request body: ";
  private static final long serialVersionUID = 1L;

  private final int status;

  ApiException(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static ApiException badBody(String cause) {
    return new ApiException(400, BAD_BODY + cause);
  }

  static ApiException missing(String field) {
    return new ApiException(400, "missing required field: " + field);
  }

  /** Wrong input is the caller's fault; a port that cannot be bound is a 500, as in Toxiproxy. */
  static ApiException of(Exception failure) {
    if (failure instanceof ApiException known) {
      return known;
    }
    String message = String.valueOf(failure.getMessage());
    return failure instanceof IllegalArgumentException
        ? badBody(message)
        : new ApiException(500, message);
  }

  ApiException endingWith(String words) {
    String message = String.valueOf(getMessage());
    return message.endsWith(words) ? this : new ApiException(status, message + "," + words);
  }

  int status() {
    return status;
  }
}
