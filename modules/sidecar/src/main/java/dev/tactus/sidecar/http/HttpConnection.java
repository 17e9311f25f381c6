package dev.tactus.sidecar.http;

import dev.tactus.faults.internal.Units;
import dev.tactus.sidecar.core.ExcessConnections;
import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.core.SidecarSettings;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One HTTP connection: reads a request, responds, and only then reads the next. */
final class HttpConnection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);

  /** Closing on unread bytes would reset the connection, and the client might miss the response. */
  private static final Duration LINGER = Duration.ofSeconds(2);

  /**
   * Longer than clients keep a connection in their pools (JDK 17: 20 minutes). If we closed first,
   * a POST that crossed the close would fail, and the client could not tell whether it was read.
   */
  private static final Duration IDLE = Duration.ofMinutes(30);

  private enum Phase {
    READING,
    ANSWERING,
    CLOSING
  }

  private final SidecarContext sidecar;
  private final HttpRouter router;
  private final Channel channel;
  private final boolean overLimit;
  private final OneShotTimer timeout;
  private final HalfClose halfClose;
  private final Queue<HttpObject> unread = new ArrayDeque<>();
  private Phase phase = Phase.READING;
  private @Nullable BodyAggregator upload;
  private @Nullable CompletableFuture<Response> pendingResponse;

  /** Of the request that is being answered. */
  private @Nullable CompletableFuture<Void> halfClosed;

  private String route = "none";
  private boolean keepAlive;
  private boolean http10;
  private boolean inputClosed;

  HttpConnection(SidecarContext sidecar, HttpRouter router, Channel channel, boolean overLimit) {
    this.sidecar = sidecar;
    this.router = router;
    this.channel = channel;
    this.overLimit = overLimit;
    timeout = new OneShotTimer(sidecar);
    halfClose = new HalfClose(sidecar, channel);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    timeout.set(sidecar.settings.clientTimeout(), channel::close);
    channel.closeFuture().addListener(closed -> stopWaiting());
  }

  /** Netty reports an inactive channel only later, when a message could have been leased to it. */
  private void stopWaiting() {
    phase = Phase.CLOSING;
    if (pendingResponse != null) {
      pendingResponse.cancel(false);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object part) {
    unread.add((HttpObject) part);
    advance();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (!inputClosed && router.endIdle(channel)) {
      timeout.set(sidecar.settings.clientTimeout(), channel::close);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputClosed = true;
      advance();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    router.endIdle(channel);
    timeout.cancel();
    halfClose.stopProbing();
    discardUpload();
    advance();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof IOException || cause instanceof DecoderException) {
      LOG.debug("The HTTP connection from {} broke", channel.remoteAddress(), cause);
    } else {
      LOG.warn("The HTTP connection from {} failed", channel.remoteAddress(), cause);
    }
    channel.close();
  }

  /** Reading goes on while a client waits, to notice if it leaves, but not past another request. */
  private void advance() {
    while (phase != Phase.ANSWERING && !unread.isEmpty()) {
      HttpObject part = unread.remove();
      try {
        if (phase == Phase.READING) {
          read(part);
        }
      } catch (Problem problem) {
        refuse(problem);
      } finally {
        ReferenceCountUtil.release(part);
      }
    }
    channel.config().setAutoRead(unread.isEmpty());
    if (inputClosed) {
      onInputClosed();
    }
  }

  /** Each whole request still gets its response, unless a newcomer needs the connection's slot. */
  private void onInputClosed() {
    if (phase != Phase.ANSWERING) {
      channel.close();
      return;
    }
    if (halfClosed != null) {
      halfClosed.complete(null);
    }
    if (pendingResponse != null && !pendingResponse.isDone() && !overLimit) {
      router.beginIdle(channel);
      if (!http10) {
        halfClose.startProbing();
      }
    }
  }

  private void read(HttpObject part) {
    router.endIdle(channel);
    if (part.decoderResult().isFailure()) {
      throw HttpFraming.malformed(part.decoderResult().cause());
    }
    if (part instanceof HttpRequest head) {
      begin(head);
    }
    if (part instanceof HttpContent content && upload != null) {
      int progress = upload.length() / SidecarSettings.BYTES_PER_TIMEOUT;
      upload.append(content.content());
      if (part instanceof LastHttpContent) {
        Request request = upload.finish();
        upload = null;
        dispatch(request);
      } else if (upload.length() / SidecarSettings.BYTES_PER_TIMEOUT > progress) {
        awaitBody();
      }
    }
  }

  private void begin(HttpRequest head) {
    HttpFraming.check(head);
    http10 = HttpFraming.isHttp10(head);
    keepAlive = HttpUtil.isKeepAlive(head) && !http10 && !overLimit;
    Request request = router.admit(head);
    route = request.route().path();
    if (overLimit) {
      admitOverLimit(request.route());
    }
    upload = new BodyAggregator(request, sidecar.uploads, HttpUtil.getContentLength(head, 0L));
    if (HttpUtil.is100ContinueExpected(head)) {
      channel.writeAndFlush(Response.encodeContinue());
    }
    awaitBody();
  }

  private void admitOverLimit(HttpRoute asked) {
    if (!asked.is(HttpRoute.Trait.PROBE)) {
      int limit = sidecar.settings.maxConnections();
      throw new Problem(
          503, "too-many-connections", "the limit of " + limit + " connections is reached");
    }
    ExcessConnections.keepAsProbe(channel);
  }

  private void awaitBody() {
    Duration limit = sidecar.settings.clientTimeout();
    timeout.set(
        limit,
        () -> refuse(new Problem(408, "too-slow", "the body stalled for " + Units.format(limit))));
  }

  private void dispatch(Request request) {
    phase = Phase.ANSWERING;
    halfClosed = request.halfClosed();
    timeout.cancel();
    try {
      pendingResponse = request.route().handler().apply(request);
    } catch (RuntimeException e) {
      pendingResponse = CompletableFuture.failedFuture(e);
    }
    pendingResponse.whenCompleteAsync(this::respond, sidecar.loop);
  }

  private void respond(@Nullable Response response, @Nullable Throwable failure) {
    pendingResponse = null;
    halfClose.stopProbing();
    router.endIdle(channel);
    if (phase == Phase.CLOSING) {
      if (response != null) {
        response.afterWrite().accept(false);
      }
      return;
    }
    Response sent = response == null ? Problem.from(failure).toResponse() : response;
    if (sent.events() != null) {
      stream(sent, sent.events());
    } else {
      finish(encode(sent), sent);
    }
  }

  private void stream(Response head, Consumer<EventStream> source) {
    keepAlive = false;
    channel.writeAndFlush(encode(http10 ? head : head.with("Transfer-Encoding", "chunked")));
    EventStream events = new EventStream(sidecar, channel);
    source.accept(events);
    events.ended().thenRun(() -> finish(LastHttpContent.EMPTY_LAST_CONTENT, head));
  }

  /** Writes the last part of a response, and goes on to the next request or closes. */
  private void finish(HttpObject last, Response response) {
    halfClosed = null;
    timeout.set(sidecar.settings.transferTimeout(response.body().length), channel::close);
    channel
        .writeAndFlush(last)
        .addListener(
            written -> {
              response.afterWrite().accept(written.isSuccess());
              if (!written.isSuccess() || phase == Phase.CLOSING) {
                timeout.cancel();
                channel.close();
                return;
              }
              if (keepAlive) {
                phase = Phase.READING;
                router.beginIdle(channel);
                timeout.set(IDLE, channel::close);
              } else {
                phase = Phase.CLOSING;
                timeout.set(LINGER, channel::close);
                halfClose.closeOutput();
              }
              advance();
            });
  }

  /** Answers before the body is read, so the connection cannot be used again. */
  private void refuse(Problem problem) {
    phase = Phase.CLOSING;
    keepAlive = false;
    discardUpload();
    timeout.set(LINGER, channel::close);
    channel
        .writeAndFlush(encode(problem.toResponse()))
        .addListener(written -> halfClose.closeOutput());
  }

  private HttpResponse encode(Response response) {
    router.count(route, response.status());
    route = "none";
    return (keepAlive ? response : response.with("Connection", "close")).encode();
  }

  private void discardUpload() {
    if (upload != null) {
      upload.release();
      upload = null;
    }
  }
}
