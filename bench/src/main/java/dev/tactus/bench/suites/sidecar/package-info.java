/** Measures the sidecar as its users run it: whole processes, driven over MQTT and HTTP. */
@NullMarked
package dev.tactus.bench.suites.sidecar;

import org.jspecify.annotations.NullMarked;
