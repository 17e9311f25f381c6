package dev.tactus.internal.receive;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Selects streams. A null selects any. */
record StreamFilter(@Nullable String sender, @Nullable String channel) {
  static final StreamFilter ALL = new StreamFilter(null, null);

  /** Returns the filters that select this one stream, the narrowest first. */
  List<StreamFilter> andWider() {
    return List.of(this, new StreamFilter(null, channel), new StreamFilter(sender, null), ALL);
  }

  String describe() {
    return (channel == null ? "every channel" : "channel '" + channel + "'")
        + (sender == null ? "" : " from '" + sender + "'");
  }
}
