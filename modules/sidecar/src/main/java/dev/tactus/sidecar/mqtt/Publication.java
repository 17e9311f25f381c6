package dev.tactus.sidecar.mqtt;

import io.netty.handler.codec.mqtt.MqttProperties;

/** What a client publishes, in a PUBLISH or as its will. */
record Publication(String topic, byte[] payload, MqttProperties properties, boolean retain) {}
