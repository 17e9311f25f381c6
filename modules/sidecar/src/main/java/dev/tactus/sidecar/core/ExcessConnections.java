package dev.tactus.sidecar.core;

import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * A port's connections beyond its limit. Each stays for a moment, to be told why it is refused or
 * to turn out to be a health probe. The oldest make way, so a crowd of refused clients cannot keep
 * a probe out.
 */
public final class ExcessConnections {
  private static final int MAX_CONNECTIONS = 64;
  private static final int STAY_SECONDS = 2;
  private static final AttributeKey<Boolean> PROBE = AttributeKey.valueOf("tactus.probe");

  private final Set<Channel> channels = new LinkedHashSet<>();

  /** Lets a connection stay until its protocol closes it. */
  public static void keepAsProbe(Channel channel) {
    channel.attr(PROBE).set(true);
  }

  public void add(Channel channel) {
    if (channels.size() == MAX_CONNECTIONS) {
      Channel oldest = channels.iterator().next();
      Channel evicted = channels.stream().filter(each -> !isProbe(each)).findFirst().orElse(oldest);
      channels.remove(evicted);
      evicted.close();
    }
    channels.add(channel);
    var timer =
        channel
            .eventLoop()
            .schedule(() -> closeUnlessProbe(channel), STAY_SECONDS, TimeUnit.SECONDS);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              channels.remove(channel);
              timer.cancel(false);
            });
  }

  private static void closeUnlessProbe(Channel channel) {
    if (!isProbe(channel)) {
      channel.close();
    }
  }

  private static boolean isProbe(Channel channel) {
    return channel.hasAttr(PROBE);
  }
}
