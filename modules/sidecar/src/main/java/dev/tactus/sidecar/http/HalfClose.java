package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import java.time.Duration;

/**
 * The two halves of a connection close separately (RFC 9112, section 9.6).
 *
 * <p>A client that has closed its half may still want its response, or may be gone. Only writing
 * tells which: a closed socket answers with a reset, and the next write fails. So while such a
 * client waits, it gets interim responses, which clients skip.
 */
final class HalfClose {
  private static final Duration FIRST_PROBE = Duration.ofSeconds(1);
  private static final Duration MAX_PROBE_INTERVAL = Duration.ofMinutes(1);

  private final Channel channel;
  private final OneShotTimer timer;

  HalfClose(SidecarContext sidecar, Channel channel) {
    this.channel = channel;
    timer = new OneShotTimer(sidecar);
  }

  /** Closes the connection once its client turns out to be gone. */
  void startProbing() {
    probeAfter(FIRST_PROBE, Duration.ZERO);
  }

  void stopProbing() {
    timer.cancel();
  }

  /** Tells the client that nothing more will come. */
  void closeOutput() {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    if (tls != null) {
      tls.closeOutbound();
    } else {
      ((DuplexChannel) channel).shutdownOutput();
    }
  }

  private void probeAfter(Duration interval, Duration waited) {
    timer.set(
        interval,
        () -> {
          Duration total = waited.plus(interval);
          probeAfter(total.compareTo(MAX_PROBE_INTERVAL) < 0 ? total : MAX_PROBE_INTERVAL, total);
          channel
              .writeAndFlush(Response.encodeContinue())
              .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        });
  }
}
