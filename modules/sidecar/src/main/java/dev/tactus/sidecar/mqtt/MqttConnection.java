package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttConnectPayload;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttIdentifierRejectedException;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttReasonCodeAndPropertiesVariableHeader;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttUnacceptableProtocolVersionException;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One MQTT connection: passes each packet to its handler, and enforces the keep-alive. */
final class MqttConnection extends SimpleChannelInboundHandler<MqttMessage> {
  private static final Logger LOG = LoggerFactory.getLogger(MqttConnection.class);

  private final SidecarContext sidecar;
  private final MqttBroker broker;
  private final MqttSession client;
  private final boolean overLimit;
  private final PublishHandler publisher;
  private final SubscribeHandler subscriber;
  private final OneShotTimer idleTimer;
  private @Nullable MqttConnectPayload will;
  private long lastReadNs;

  MqttConnection(SidecarContext sidecar, MqttBroker broker, MqttSession client, boolean overLimit) {
    this.sidecar = sidecar;
    this.broker = broker;
    this.client = client;
    this.overLimit = overLimit;
    subscriber = new SubscribeHandler(sidecar, client);
    publisher = new PublishHandler(sidecar, client, subscriber::awaitsAcknowledgement);
    idleTimer = new OneShotTimer(sidecar);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    idleTimer.set(sidecar.settings.clientTimeout(), context::close);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, MqttMessage packet) {
    if (client.isClosed()) {
      return;
    }
    if (packet.decoderResult().isFailure()) {
      refuseMalformed(packet.decoderResult().cause());
      return;
    }
    switch (packet.fixedHeader().messageType()) {
      case CONNECT -> connect((MqttConnectMessage) packet);
      case PUBLISH -> publisher.publish((MqttPublishMessage) packet);
      case PUBACK -> subscriber.acknowledge((MqttMessageIdVariableHeader) packet.variableHeader());
      case SUBSCRIBE -> subscriber.subscribe((MqttSubscribeMessage) packet);
      case UNSUBSCRIBE -> subscriber.unsubscribe((MqttUnsubscribeMessage) packet);
      case PINGREQ -> client.reply(MqttMessage.PINGRESP);
      case DISCONNECT -> onDisconnect(packet);
      default ->
          throw new MqttViolation(
              Disconnect.PROTOCOL_ERROR, packet.fixedHeader().messageType() + " is not expected");
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    lastReadNs = System.nanoTime();
    subscriber.resume();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    // This can fire inside a write, and so inside the lease table.
    sidecar.loop.execute(subscriber::resume);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    idleTimer.cancel();
    broker.unregister(client);
    subscriber.end();
    publisher.end(will);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof MqttViolation violation) {
      client.disconnect(violation.code, String.valueOf(violation.getMessage()));
    } else if (cause instanceof IOException) {
      LOG.debug("The connection of the MQTT client '{}' broke", client.id(), cause);
      context.close();
    } else if (cause instanceof DecoderException) {
      client.disconnect(Disconnect.MALFORMED_PACKET, "its bytes are neither MQTT nor valid TLS");
    } else {
      LOG.warn("The connection of the MQTT client '{}' failed", client.id(), cause);
      client.disconnect(Disconnect.UNSPECIFIED_ERROR, cause.toString());
    }
  }

  private void connect(MqttConnectMessage connect) {
    if (client.isAccepted()) {
      throw new MqttViolation(Disconnect.PROTOCOL_ERROR, "it sent a second CONNECT");
    }
    ConnectHandler.answer(sidecar, client, connect, overLimit);
    if (client.isAccepted()) {
      broker.register(client);
      will = connect.variableHeader().isWillFlag() ? connect.payload() : null;
      idleTimer.cancel();
      int keepAliveSeconds = connect.variableHeader().keepAliveTimeSeconds();
      if (keepAliveSeconds > 0) {
        lastReadNs = System.nanoTime();
        checkKeepAlive(Duration.ofMillis(1500L * keepAliveSeconds));
      }
    }
  }

  /** Under back-pressure the client is not read, so its silence means nothing. */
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

  private void onDisconnect(MqttMessage disconnect) {
    boolean normal =
        !(disconnect.variableHeader() instanceof MqttReasonCodeAndPropertiesVariableHeader header)
            || header.reasonCode() == Disconnect.NORMAL_DISCONNECT.byteValue();
    if (normal) {
      will = null;
    }
    client.channel().close();
  }

  private void refuseMalformed(Throwable cause) {
    String why = String.valueOf(cause.getMessage());
    MqttConnectReturnCode code = null;
    if (cause instanceof MqttUnacceptableProtocolVersionException) {
      code = MqttConnectReturnCode.CONNECTION_REFUSED_UNACCEPTABLE_PROTOCOL_VERSION;
    } else if (cause instanceof MqttIdentifierRejectedException) {
      code = MqttConnectReturnCode.CONNECTION_REFUSED_IDENTIFIER_REJECTED;
    }
    if (code == null || client.isAccepted()) {
      client.disconnect(Disconnect.MALFORMED_PACKET, why);
    } else {
      client.closeWith(ConnectHandler.connAck(code, MqttProperties.NO_PROPERTIES), why);
    }
  }
}
