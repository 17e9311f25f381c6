package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.ChannelKind;

/** The flags of an OPEN frame. Unknown ones are ignored. */
public record OpenFlags(boolean ordered, ChannelKind kind) {
  private static final int UNORDERED = 1;
  private static final int REQUESTS = 2;
  private static final int REPLIES = 4;

  public static OpenFlags of(int bits) {
    ChannelKind kind =
        switch (bits & (REQUESTS | REPLIES)) {
          case REQUESTS -> ChannelKind.REQUESTS;
          case REPLIES -> ChannelKind.REPLIES;
          default -> ChannelKind.MESSAGES;
        };
    return new OpenFlags((bits & UNORDERED) == 0, kind);
  }

  public int bits() {
    return (ordered ? 0 : UNORDERED)
        | (kind == ChannelKind.REQUESTS ? REQUESTS : 0)
        | (kind == ChannelKind.REPLIES ? REPLIES : 0);
  }
}
