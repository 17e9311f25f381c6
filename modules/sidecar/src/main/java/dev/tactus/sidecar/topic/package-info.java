/** Internal. MQTT's topics and filters as text, without connections or packets. */
@NullMarked
package dev.tactus.sidecar.topic;

import org.jspecify.annotations.NullMarked;
