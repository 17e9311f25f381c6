package dev.tactus.internal.spi;

/** A bound on sending beside the heap's. Any thread may ask, and it calls nothing back. */
public interface SendQuota {
  SendQuota NONE =
      new SendQuota() {
        @Override
        public long room(String peer, String channel) {
          return Long.MAX_VALUE;
        }

        @Override
        public String describe() {
          return "";
        }
      };

  /** Returns how many more bytes this channel may send. */
  long room(String peer, String channel);

  /** Names the bound, as the end of a refusal that begins with the heap's. */
  String describe();
}
