package dev.tactus.sidecar.mailbox;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Selects messages by sender and channel. Null selects any. */
public record Filter(@Nullable String sender, @Nullable String channel) {
  /** Returns every filter that selects this sender and channel, the narrowest first. */
  public static List<Filter> selecting(String sender, String channel) {
    return List.of(
        new Filter(sender, channel),
        new Filter(null, channel),
        new Filter(sender, null),
        new Filter(null, null));
  }
}
