package dev.tactus.sidecar.mqtt;

import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;

/** Something that ends a connection, with the reason code that MQTT 5 has for it. */
final class MqttViolation extends DecoderException {
  private static final long serialVersionUID = 1L;

  final Disconnect code;

  MqttViolation(Disconnect code, String why) {
    super(why);
    this.code = code;
  }
}
