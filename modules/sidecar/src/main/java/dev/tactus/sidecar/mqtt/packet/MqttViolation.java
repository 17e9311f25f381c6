package dev.tactus.sidecar.mqtt.packet;

import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;

/** Something that ends a connection, with the reason code that MQTT 5 has for it. */
public final class MqttViolation extends DecoderException {
  private static final long serialVersionUID = 1L;

  public final Disconnect code;

  public MqttViolation(Disconnect code, String why) {
    super(why);
    this.code = code;
  }

  public static MqttViolation protocolError(String why) {
    return new MqttViolation(Disconnect.PROTOCOL_ERROR, why);
  }

  static MqttViolation malformed(String why) {
    return new MqttViolation(Disconnect.MALFORMED_PACKET, why);
  }
}
