package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpContent;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The body of a response as server-sent events, each with one line of JSON. */
final class EventStream {
  static final String TYPE = "text/event-stream";

  /** A comment goes out after this much silence, so that proxies and clients keep the stream. */
  private static final Duration KEEP_ALIVE = Duration.ofSeconds(15);

  private final SidecarContext sidecar;
  private final Channel channel;
  private final OneShotTimer timer;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private int unwrittenBytes;

  EventStream(SidecarContext sidecar, Channel channel) {
    this.sidecar = sidecar;
    this.channel = channel;
    timer = new OneShotTimer(sidecar);
    ended.thenRun(timer::cancel);
    channel.closeFuture().addListener(closed -> end());
    restartTimer();
  }

  /** Completes once no further event can be sent. */
  CompletableFuture<Void> ended() {
    return ended;
  }

  /** Sends an event for each value, and runs the task once all have reached the socket. */
  void send(List<Object> values, Runnable afterWrite) {
    ByteBuf text = channel.alloc().buffer();
    values.forEach(value -> appendData(text, value));
    write(text, afterWrite);
  }

  /** Says why the stream ends, in an event that a reader of messages alone does not get. */
  void endWith(Problem problem) {
    write(appendData(ascii("event: problem\n"), problem.toJson()), () -> {});
    end();
  }

  void end() {
    ended.complete(null);
  }

  private void write(ByteBuf text, Runnable afterWrite) {
    if (ended.isDone()) {
      text.release();
      return;
    }
    int bytes = text.readableBytes();
    unwrittenBytes += bytes;
    if (unwrittenBytes == bytes) {
      restartTimer();
    }
    channel
        .writeAndFlush(new DefaultHttpContent(text))
        .addListener(
            written -> {
              unwrittenBytes -= bytes;
              restartTimer();
              if (written.isSuccess()) {
                afterWrite.run();
              } else {
                channel.close();
              }
            });
  }

  private void restartTimer() {
    if (ended.isDone()) {
      return;
    }
    if (unwrittenBytes > 0) {
      timer.set(sidecar.settings.transferTimeout(unwrittenBytes), channel::close);
    } else {
      timer.set(KEEP_ALIVE, () -> write(ascii(":\n\n"), () -> {}));
    }
  }

  private static ByteBuf appendData(ByteBuf text, Object value) {
    text.writeCharSequence("data: ", StandardCharsets.US_ASCII);
    return text.writeBytes(JsonBodies.write(value)).writeByte('\n').writeByte('\n');
  }

  private static ByteBuf ascii(String text) {
    return Unpooled.copiedBuffer(text, StandardCharsets.US_ASCII);
  }
}
