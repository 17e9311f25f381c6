package dev.tactus.bench.load;

import java.io.Closeable;

/** One end of a connection. Closing it drops what is still unsent. */
public interface TransportConnection extends Closeable {
  /** Sends a message now, and may wait for room. The caller reuses the array afterwards. */
  void send(byte[] message) throws Exception;

  /** Sends the generator's messages as fast as the system takes them, until it has no more. */
  default void flood(MessageGenerator generator) throws Exception {
    while (generator.hasNext()) {
      send(generator.next());
    }
  }

  /**
   * Fails if the system has reported a message as undeliverable, or has confirmations and does not
   * get them for the messages that have arrived.
   */
  default void verify(long arrived) throws Exception {}
}
