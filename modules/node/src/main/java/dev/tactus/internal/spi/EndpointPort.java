package dev.tactus.internal.spi;

import dev.tactus.protocol.api.CallOutlook;

/** The protocol endpoint, as the stage in front of it sees it. For the I/O thread. */
public interface EndpointPort extends OutboundSink {
  boolean knowsPeer(String peer);

  /** Says what a call of so many bytes on this channel would meet. */
  CallOutlook outlook(String peer, String channel, int bytes);

  /** Replaces the channel's message with this key, if the endpoint has one, by nothing. */
  void withdraw(String peer, String channel, String key);

  /** Sends what is held for this peer, and asks for its answer at once. */
  void flush(String peer);

  /** Counts a retry of a handler on a message of this peer. */
  void countHandlerRetry(String peer);
}
