package dev.tactus.sidecar.mqtt;

import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_ACCEPTED;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_BAD_AUTHENTICATION_METHOD;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_BAD_USERNAME_OR_PASSWORD;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_BAD_USER_NAME_OR_PASSWORD;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_IDENTIFIER_REJECTED;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_NOT_AUTHORIZED;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_PROTOCOL_ERROR;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_SERVER_BUSY;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_SERVER_UNAVAILABLE;
import static io.netty.handler.codec.mqtt.MqttConnectReturnCode.CONNECTION_REFUSED_SERVER_UNAVAILABLE_5;

import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.mqtt.packet.MqttFrameDecoder;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttConnectVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.IntegerProperty;
import io.netty.handler.codec.mqtt.MqttProperties.StringProperty;
import org.jspecify.annotations.Nullable;

/** Answers a CONNECT. */
final class ConnectHandler {
  /** Why a client may not connect, with the code of MQTT 5 and the nearest one of 3.1.1. */
  private record Refusal(MqttConnectReturnCode code5, MqttConnectReturnCode code3, String why) {
    static Refusal unsupported(MqttConnectReturnCode code5, String why) {
      return new Refusal(code5, CONNECTION_REFUSED_NOT_AUTHORIZED, why);
    }
  }

  private ConnectHandler() {}

  /** Returns whether the client may connect. If not, it is told why and disconnected. */
  static boolean admit(
      SidecarContext sidecar,
      ConnectedClient client,
      MqttConnectMessage connect,
      boolean overLimit) {
    Refusal refusal =
        overLimit || sidecar.isDraining() ? busy(sidecar) : refusal(sidecar, client, connect);
    if (refusal != null) {
      refuse(client, client.isVersion5() ? refusal.code5() : refusal.code3(), refusal.why());
    }
    return refusal == null;
  }

  static void accept(SidecarContext sidecar, ConnectedClient client, boolean sessionPresent) {
    client.accept();
    client.reply(
        MqttMessageBuilders.connAck()
            .returnCode(CONNECTION_ACCEPTED)
            .sessionPresent(sessionPresent)
            .properties(capabilities(sidecar, client))
            .build());
  }

  static void refuse(ConnectedClient client, MqttConnectReturnCode code, String why) {
    client.closeWith(
        MqttMessageBuilders.connAck().returnCode(code).properties(client.reason(why)).build(), why);
  }

  private static Refusal busy(SidecarContext sidecar) {
    return sidecar.isDraining()
        ? new Refusal(
            CONNECTION_REFUSED_SERVER_UNAVAILABLE_5,
            CONNECTION_REFUSED_SERVER_UNAVAILABLE,
            "the sidecar is shutting down")
        : new Refusal(
            CONNECTION_REFUSED_SERVER_BUSY,
            CONNECTION_REFUSED_SERVER_UNAVAILABLE,
            "the limit of " + sidecar.settings.maxConnections() + " connections is reached");
  }

  private static @Nullable Refusal refusal(
      SidecarContext sidecar, ConnectedClient client, MqttConnectMessage connect) {
    MqttConnectVariableHeader header = connect.variableHeader();
    if (header.properties().getProperty(MqttProperties.AUTHENTICATION_METHOD) != null) {
      return Refusal.unsupported(
          CONNECTION_REFUSED_BAD_AUTHENTICATION_METHOD, "give the token as the password");
    }
    if (!sidecar.credentials().admits(connect.payload().passwordInBytes())) {
      return new Refusal(
          CONNECTION_REFUSED_BAD_USERNAME_OR_PASSWORD,
          CONNECTION_REFUSED_BAD_USER_NAME_OR_PASSWORD,
          "the password must be the token");
    }
    if (client.receiveMaximum() == 0 || client.largestPacket() == 0) {
      return Refusal.unsupported(
          CONNECTION_REFUSED_PROTOCOL_ERROR, "Receive Maximum and Maximum Packet Size cannot be 0");
    }
    if (client.isAnonymous() && !header.isCleanSession() && !client.isVersion5()) {
      return new Refusal(
          CONNECTION_REFUSED_IDENTIFIER_REJECTED,
          CONNECTION_REFUSED_IDENTIFIER_REJECTED,
          "a client without an identifier must ask for a clean session");
    }
    return null;
  }

  private static MqttProperties capabilities(SidecarContext sidecar, ConnectedClient client) {
    MqttProperties capabilities = new MqttProperties();
    capabilities.add(new IntegerProperty(MqttProperties.SUBSCRIPTION_IDENTIFIER_AVAILABLE, 0));
    capabilities.add(
        new IntegerProperty(
            MqttProperties.MAXIMUM_PACKET_SIZE, MqttFrameDecoder.largestPacket(sidecar)));
    if (client.isAnonymous()) {
      capabilities.add(new StringProperty(MqttProperties.ASSIGNED_CLIENT_IDENTIFIER, client.id()));
    }
    return capabilities;
  }
}
