package dev.tactus.internal.receive;

/**
 * Picks a consumer's messages by their ordering key. Its answers must never change, since a stream
 * remembers how far each selector has declined.
 */
public interface LeaseSelector {
  LeaseSelector ALL = (stream, key) -> true;

  /** This runs under a lock, and must be quick. */
  boolean selects(ChannelFilter stream, String key);
}
