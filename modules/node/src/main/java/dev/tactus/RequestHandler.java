package dev.tactus;

/** Answers requests. */
@FunctionalInterface
public interface RequestHandler {
  /**
   * Returns the reply to one request.
   *
   * @throws Exception to fail the call with {@link SendException.Reason#REJECTED}. The caller sees
   *     the first 200 bytes of the exception's text.
   */
  Reply respond(Message request) throws Exception;
}
