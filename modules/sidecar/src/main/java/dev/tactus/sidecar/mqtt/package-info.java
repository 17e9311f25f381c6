/**
 * Internal. MQTT 5 and 3.1.1. A packet goes from {@code Framer} through {@code MqttConnection} to
 * the client's {@code Publisher} or {@code Subscriber}.
 */
@NullMarked
package dev.tactus.sidecar.mqtt;

import org.jspecify.annotations.NullMarked;
