/** Internal. What the HTTP and MQTT servers share. */
@NullMarked
package dev.tactus.sidecar.core;

import org.jspecify.annotations.NullMarked;
