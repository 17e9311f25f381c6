/** Internal. What the HTTP and MQTT fronts share. */
@NullMarked
package dev.tactus.sidecar.core;

import org.jspecify.annotations.NullMarked;
