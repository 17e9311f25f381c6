/**
 * Internal. MQTT 5 and 3.1.1. A packet goes from {@code MqttFrameDecoder} through {@code
 * MqttConnection} to the client's {@code PublishHandler} or {@code SubscribeHandler}.
 */
@NullMarked
package dev.tactus.sidecar.mqtt;

import org.jspecify.annotations.NullMarked;
