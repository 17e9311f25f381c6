package dev.tactus.internal.receive;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Selects streams by sender and channel. A null matches any. */
public record StreamFilter(@Nullable String sender, @Nullable String channel) {
  static final StreamFilter ALL = new StreamFilter(null, null);

  /** Returns this filter of a single stream and the wider ones that match it, narrowest first. */
  public List<StreamFilter> andWider() {
    return List.of(this, new StreamFilter(null, channel), new StreamFilter(sender, null), ALL);
  }

  String describe() {
    return (channel == null ? "every channel" : "channel '" + channel + "'")
        + (sender == null ? "" : " from '" + sender + "'");
  }
}
