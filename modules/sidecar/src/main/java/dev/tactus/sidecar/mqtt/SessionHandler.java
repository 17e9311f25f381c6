package dev.tactus.sidecar.mqtt;

import static io.netty.handler.codec.mqtt.MqttProperties.SESSION_EXPIRY_INTERVAL;
import static io.netty.handler.codec.mqtt.MqttProperties.WILL_DELAY_INTERVAL;

import dev.tactus.sidecar.mqtt.packet.MqttFrameDecoder;
import dev.tactus.sidecar.mqtt.packet.MqttViolation;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttConnectPayload;
import io.netty.handler.codec.mqtt.MqttConnectVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttReasonCodeAndPropertiesVariableHeader;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Serves a session over one accepted connection: passes each packet to its handler. */
final class SessionHandler {
  private final MqttBroker broker;
  private final ConnectedClient client;
  private final MqttSession session;
  private final PublishHandler publisher;
  private final SubscribeHandler subscriber;
  private MqttSession.@Nullable Will will;
  private boolean ended;

  private SessionHandler(
      MqttBroker broker, ConnectedClient client, MqttFrameDecoder frames, MqttSession session) {
    this.broker = broker;
    this.client = client;
    this.session = session;
    subscriber = new SubscribeHandler(broker, client, session);
    BackPressure pressure =
        new BackPressure(broker, client, frames, subscriber::awaitsAcknowledgement);
    publisher = new PublishHandler(broker, client, session.history, pressure);
  }

  /** Starts or resumes the client's session, and accepts its CONNECT. */
  static SessionHandler open(
      MqttBroker broker,
      ConnectedClient client,
      MqttFrameDecoder frames,
      MqttConnectMessage connect) {
    MqttConnectVariableHeader header = connect.variableHeader();
    MqttSession earlier = broker.sessions.resume(client.id(), header.isCleanSession());
    MqttSession session = earlier == null ? broker.sessions.create(client.id()) : earlier;
    session.history.onConnect(earlier != null);
    long absent = client.isVersion5() || header.isCleanSession() ? 0 : MqttSession.NEVER_EXPIRES;
    session.expirySeconds =
        ConnectedClient.number(header.properties(), SESSION_EXPIRY_INTERVAL, absent);

    SessionHandler handler = new SessionHandler(broker, client, frames, session);
    if (header.isWillFlag()) {
      handler.setWill(connect.payload(), header.isWillRetain());
    }
    broker.sessions.onConnected(session, handler);
    ConnectHandler.accept(broker.sidecar, client, earlier != null);
    return handler;
  }

  void handle(MqttMessage packet) {
    switch (packet.fixedHeader().messageType()) {
      case PUBLISH -> publisher.publish((MqttPublishMessage) packet);
      case PUBREL -> publisher.release((MqttMessageIdVariableHeader) packet.variableHeader());
      case PUBACK -> subscriber.acknowledge((MqttMessageIdVariableHeader) packet.variableHeader());
      case SUBSCRIBE -> subscriber.subscribe((MqttSubscribeMessage) packet);
      case UNSUBSCRIBE -> subscriber.unsubscribe((MqttUnsubscribeMessage) packet);
      case PINGREQ -> client.reply(MqttMessage.PINGRESP);
      case DISCONNECT -> onDisconnect(packet);
      default -> throw new IllegalStateException("the validator passed " + packet.fixedHeader());
    }
  }

  /** Sends the client what waits for it, if it has room. */
  void resume() {
    subscriber.resume();
  }

  /** Ends the connection, and lets go of the session before this returns. */
  void disconnect(Disconnect code, String why) {
    client.disconnect(code, why);
    end();
  }

  void end() {
    if (!ended) {
      ended = true;
      subscriber.end();
      publisher.end();
      broker.sessions.onDisconnected(session, will, client.isAnonymous());
    }
  }

  private void setWill(MqttConnectPayload connect, boolean retain) {
    Publication message =
        new Publication(
            connect.willTopic(), connect.willMessageInBytes(), connect.willProperties(), retain);
    long delay = ConnectedClient.number(connect.willProperties(), WILL_DELAY_INTERVAL, 0);
    will = new MqttSession.Will(Duration.ofSeconds(delay), () -> publisher.publishWill(message));
  }

  private void onDisconnect(MqttMessage disconnect) {
    boolean normal = true;
    if (disconnect.variableHeader() instanceof MqttReasonCodeAndPropertiesVariableHeader header) {
      long expiry =
          ConnectedClient.number(
              header.properties(), SESSION_EXPIRY_INTERVAL, session.expirySeconds);
      if (expiry != 0 && !session.isKept()) {
        throw MqttViolation.protocolError("only CONNECT can ask for a session to be kept");
      }
      session.expirySeconds = expiry;
      normal = header.reasonCode() == Disconnect.NORMAL_DISCONNECT.byteValue();
    }
    if (normal) {
      will = null;
      session.history.forgetAcknowledged();
    }
    client.channel().close();
  }
}
