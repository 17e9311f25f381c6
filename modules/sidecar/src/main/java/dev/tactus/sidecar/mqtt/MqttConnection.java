package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.mqtt.packet.MqttFrameDecoder;
import dev.tactus.sidecar.mqtt.packet.MqttViolation;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttIdentifierRejectedException;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttUnacceptableProtocolVersionException;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One MQTT connection: waits for its CONNECT, enforces the keep-alive, and ends it on a fault. */
final class MqttConnection extends SimpleChannelInboundHandler<MqttMessage> {
  private static final Logger LOG = LoggerFactory.getLogger(MqttConnection.class);

  private final MqttBroker broker;
  private final ConnectedClient client;
  private final MqttFrameDecoder frames;
  private final boolean overLimit;
  private final OneShotTimer idleTimer;
  private @Nullable SessionHandler session;
  private long lastReadNs;

  MqttConnection(
      MqttBroker broker, ConnectedClient client, MqttFrameDecoder frames, boolean overLimit) {
    this.broker = broker;
    this.client = client;
    this.frames = frames;
    this.overLimit = overLimit;
    idleTimer = new OneShotTimer(broker.sidecar);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    idleTimer.set(
        broker.sidecar.settings.clientTimeout(),
        () -> client.disconnect(Disconnect.PROTOCOL_ERROR, "it sent no CONNECT in time"));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, MqttMessage packet) {
    if (client.isClosed()) {
      return;
    }
    if (packet.decoderResult().isFailure()) {
      refuseMalformed(packet.decoderResult().cause());
    } else if (session == null) {
      connect((MqttConnectMessage) packet);
    } else {
      session.handle(packet);
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    lastReadNs = System.nanoTime();
    resume();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    // This can fire inside a write, and so inside the lease table.
    broker.sidecar.loop.execute(this::resume);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    idleTimer.cancel();
    if (session != null) {
      session.end();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof MqttViolation violation) {
      client.disconnect(violation.code, String.valueOf(violation.getMessage()));
    } else if (cause instanceof IOException) {
      LOG.debug("The connection of {} broke", client, cause);
      context.close();
    } else if (cause instanceof DecoderException) {
      client.disconnect(Disconnect.MALFORMED_PACKET, "its bytes are neither MQTT nor valid TLS");
    } else {
      LOG.warn("The connection of {} failed", client, cause);
      client.disconnect(Disconnect.UNSPECIFIED_ERROR, cause.toString());
    }
  }

  private void resume() {
    if (session != null) {
      session.resume();
    }
  }

  private void connect(MqttConnectMessage connect) {
    client.readConnect(connect, frames.isBridge());
    if (!ConnectHandler.admit(broker.sidecar, client, connect, overLimit)) {
      return;
    }
    session = SessionHandler.open(broker, client, frames, connect);
    idleTimer.cancel();
    if (!client.keepAlive().isZero()) {
      lastReadNs = System.nanoTime();
      checkKeepAlive(client.keepAlive().multipliedBy(3).dividedBy(2));
    }
  }

  /** Under {@link BackPressure} the client is not read, so its silence means nothing. */
  private void checkKeepAlive(Duration allowed) {
    if (!client.channel().config().isAutoRead()) {
      lastReadNs = System.nanoTime();
    }
    Duration left = allowed.minusNanos(System.nanoTime() - lastReadNs);
    if (left.isNegative()) {
      client.disconnect(Disconnect.KEEP_ALIVE_TIMEOUT, "it was silent past its keep-alive");
    } else {
      idleTimer.set(left, () -> checkKeepAlive(allowed));
    }
  }

  private void refuseMalformed(Throwable cause) {
    String why = String.valueOf(cause.getMessage());
    if (cause instanceof MqttUnacceptableProtocolVersionException) {
      ConnectHandler.refuse(
          client, MqttConnectReturnCode.CONNECTION_REFUSED_UNACCEPTABLE_PROTOCOL_VERSION, why);
    } else if (cause instanceof MqttIdentifierRejectedException) {
      ConnectHandler.refuse(
          client, MqttConnectReturnCode.CONNECTION_REFUSED_IDENTIFIER_REJECTED, why);
    } else {
      client.disconnect(Disconnect.MALFORMED_PACKET, why);
    }
  }
}
