/**
 * Internal. MQTT 5 and 3.1.1. A packet goes through {@code MqttConnection} to the client's {@code
 * PublishHandler} or {@code SubscribeHandler}. What outlasts a connection is in its {@code
 * MqttSession}. All of it runs on the sidecar's loop, except the writing of the {@code
 * SessionFile}.
 */
@NullMarked
package dev.tactus.sidecar.mqtt;

import org.jspecify.annotations.NullMarked;
