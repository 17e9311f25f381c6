package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.mqtt.packet.MqttFrameDecoder;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.UUID;

/** One connected client: the settings from its CONNECT, and the way to write to it. */
final class ConnectedClient {
  static final int PACKET_IDS = 65_535;

  /** How long a last packet may take to leave. */
  private static final Duration LINGER = Duration.ofSeconds(1);

  /** More than the other bytes of any packet that carries a reason string. */
  private static final int REASON_OVERHEAD_BYTES = 16;

  private final SidecarContext sidecar;
  private final RefusalLog log;
  private final Channel channel;
  private String id = "";
  private boolean anonymous;
  private boolean version5;
  private boolean bridge;
  private Duration keepAlive = Duration.ZERO;
  private boolean wantsReasons;
  private long largestPacket = MqttFrameDecoder.MQTT_MAX_BYTES;
  private int receiveMaximum = PACKET_IDS;
  private boolean accepted;
  private boolean closing;
  private int unreadReplies;

  ConnectedClient(MqttBroker broker, Channel channel) {
    sidecar = broker.sidecar;
    log = broker.log;
    this.channel = channel;
  }

  void readConnect(MqttConnectMessage connect, boolean fromBridge) {
    bridge = fromBridge;
    MqttProperties asked = connect.variableHeader().properties();
    String given = connect.payload().clientIdentifier();
    anonymous = given.isEmpty();
    id = anonymous ? "tactus-" + UUID.randomUUID() : given;
    version5 = connect.variableHeader().version() == MqttVersion.MQTT_5.protocolLevel();
    keepAlive = Duration.ofSeconds(connect.variableHeader().keepAliveTimeSeconds());
    wantsReasons = version5 && number(asked, MqttProperties.REQUEST_PROBLEM_INFORMATION, 1) != 0;
    largestPacket =
        Math.min(largestPacket, number(asked, MqttProperties.MAXIMUM_PACKET_SIZE, largestPacket));
    receiveMaximum = (int) number(asked, MqttProperties.RECEIVE_MAXIMUM, PACKET_IDS);
  }

  /** Returns a numeric property, which MQTT takes to be unsigned. */
  static long number(MqttProperties properties, int id, long absent) {
    return properties.getProperty(id) instanceof MqttProperties.IntegerProperty number
        ? Integer.toUnsignedLong(number.value())
        : absent;
  }

  void accept() {
    accepted = true;
  }

  boolean isClosed() {
    return closing || !channel.isActive();
  }

  String id() {
    return id;
  }

  /** Whether the sidecar chose its identifier. */
  boolean isAnonymous() {
    return anonymous;
  }

  boolean isBridge() {
    return bridge;
  }

  boolean isVersion5() {
    return version5;
  }

  /** Returns zero if it has none. */
  Duration keepAlive() {
    return keepAlive;
  }

  long largestPacket() {
    return largestPacket;
  }

  int receiveMaximum() {
    return receiveMaximum;
  }

  Channel channel() {
    return channel;
  }

  /** Returns properties with this reason string, if the client takes one. */
  MqttProperties reason(String text) {
    return reason(text, 0);
  }

  /** Does the same for a packet that also has a payload of this size. */
  MqttProperties reason(String text, int payloadBytes) {
    MqttProperties properties = new MqttProperties();
    String clean = MqttText.clean(text);
    int bytes =
        clean.getBytes(StandardCharsets.UTF_8).length + REASON_OVERHEAD_BYTES + payloadBytes;
    if (wantsReasons && bytes <= Math.min(largestPacket, PACKET_IDS)) {
      properties.add(new MqttProperties.StringProperty(MqttProperties.REASON_STRING, clean));
    }
    return properties;
  }

  ChannelFuture publish(MqttMessage message) {
    return channel.writeAndFlush(message);
  }

  /** Answers a packet. A client that sends and never reads must not fill the memory. */
  void reply(MqttMessage message) {
    unreadReplies = channel.isWritable() ? 0 : unreadReplies + 1;
    if (unreadReplies > PACKET_IDS) {
      disconnect(Disconnect.QUOTA_EXCEEDED, "it does not read its acknowledgements");
    } else if (!isClosed()) {
      channel.writeAndFlush(message, channel.voidPromise());
    }
  }

  /** Ends the connection. MQTT 3.1.1 cannot say why, so the log does. */
  void disconnect(Disconnect code, String why) {
    if (isClosed()) {
      return;
    }
    if (accepted && version5) {
      MqttProperties reason = reason(why);
      closeWith(
          MqttMessageBuilders.disconnect().reasonCode(code.byteValue()).properties(reason).build(),
          why);
    } else {
      closeWith(Unpooled.EMPTY_BUFFER, why);
    }
  }

  void closeWith(Object lastPacket, String why) {
    closing = true;
    log.add(
        RefusalLog.Kind.CONNECTION,
        () -> "Disconnecting %s at %s: %s".formatted(this, channel.remoteAddress(), why));
    channel.writeAndFlush(lastPacket).addListener(ChannelFutureListener.CLOSE);
    sidecar.after(LINGER, channel::close);
  }

  @Override
  public String toString() {
    return "the MQTT client " + MqttText.quoted(id);
  }
}
