/** Internal. Splits a client's bytes into packets, and checks each before Netty decodes it. */
@NullMarked
package dev.tactus.sidecar.mqtt.packet;

import org.jspecify.annotations.NullMarked;
