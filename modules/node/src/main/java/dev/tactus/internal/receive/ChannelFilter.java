package dev.tactus.internal.receive;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Selects streams by sender and channel. A null matches any. */
public record ChannelFilter(@Nullable String sender, @Nullable String channel) {
  static final ChannelFilter ALL = new ChannelFilter(null, null);

  /** Returns this filter of a single stream and the wider ones that match it, narrowest first. */
  public List<ChannelFilter> andWider() {
    return List.of(this, new ChannelFilter(null, channel), new ChannelFilter(sender, null), ALL);
  }

  String describe() {
    return (channel == null ? "every channel" : "channel '" + channel + "'")
        + (sender == null ? "" : " from '" + sender + "'");
  }
}
