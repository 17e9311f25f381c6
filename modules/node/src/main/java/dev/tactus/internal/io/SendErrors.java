package dev.tactus.internal.io;

import io.netty.channel.unix.Errors.NativeIoException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts the datagrams that could not be sent, over all sockets of a node. */
final class SendErrors {
  private static final Logger LOG = LoggerFactory.getLogger(SendErrors.class);

  private static final int EMSGSIZE = 90;

  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private long count;

  long count() {
    return count;
  }

  /** Counts a datagram for which there was no buffer. */
  void onDropped() {
    count++;
  }

  /** Counts a datagram that the system would not send. One that is too large is a lost probe. */
  void onRefused(Throwable cause) {
    if (errno(cause) == EMSGSIZE) {
      return;
    }
    count++;
    if (logLimiter.allows()) {
      LOG.warn("The system refused a datagram, which counts as lost: {}", describe(cause));
    }
  }

  /** Returns the system's message for an error, without the name of the call. */
  static String describe(Throwable cause) {
    String words = cause.getMessage();
    return words == null ? cause.toString() : words.replaceFirst("^\\w+\\(.*\\) failed.*?: ", "");
  }

  static int errno(Throwable cause) {
    return cause instanceof NativeIoException failure ? -failure.expectedErr() : 0;
  }
}
