package dev.tactus.internal.receive;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Selects streams. A null selects any. */
record Filter(@Nullable String sender, @Nullable String channel) {
  static final Filter ALL = new Filter(null, null);

  /** Returns the filters that select this one stream, the narrowest first. */
  List<Filter> andWider() {
    return List.of(this, new Filter(null, channel), new Filter(sender, null), ALL);
  }

  String describe() {
    return (channel == null ? "every channel" : "channel '" + channel + "'")
        + (sender == null ? "" : " from '" + sender + "'");
  }
}
